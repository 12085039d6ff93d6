package tensorlogit.kernel.sandwich;

import java.nio.ByteBuffer;
import java.util.Arrays;
import tensorlogit.linalg.Vec;

/** The gradient of the loss of one row, or of some rows of one cluster, as a sparse vector. */
public final class UnitScore {
  public final long cluster;

  /** Ascending. */
  int[] places;

  double[] values;

  /** It keeps the arrays. */
  public UnitScore(long cluster, int[] places, double[] values) {
    this.cluster = cluster;
    this.places = places;
    this.values = values;
  }

  public int entries() {
    return places.length;
  }

  public void add(UnitScore other) {
    if (Arrays.equals(places, other.places)) {
      Vec.addScaled(values, 1, other.values);
      return;
    }
    for (int e = 0; e < other.places.length; e++) {
      int at = Arrays.binarySearch(places, other.places[e]);
      if (at < 0) {
        merge(other, e);
        return;
      }
      values[at] += other.values[e];
    }
  }

  /** Adds the other's entries from {@code first} on, making room for them. */
  private void merge(UnitScore other, int first) {
    int[] joined = new int[places.length + other.places.length - first];
    double[] sums = new double[joined.length];
    int count = 0;
    for (int a = 0, b = first; a < places.length || b < other.places.length; count++) {
      int own = a < places.length ? places[a] : Integer.MAX_VALUE;
      int added = b < other.places.length ? other.places[b] : Integer.MAX_VALUE;
      joined[count] = Math.min(own, added);
      sums[count] = (own <= added ? values[a++] : 0) + (added <= own ? other.values[b++] : 0);
    }
    places = Arrays.copyOf(joined, count);
    values = Arrays.copyOf(sums, count);
  }

  /** The entries in a form that every one of Spark's serializers takes. */
  public byte[] toBytes() {
    ByteBuffer bytes = ByteBuffer.allocate(12 * places.length);
    for (int e = 0; e < places.length; e++) {
      bytes.putInt(places[e]).putDouble(values[e]);
    }
    return bytes.array();
  }

  public static UnitScore of(long cluster, byte[] entries) {
    ByteBuffer bytes = ByteBuffer.wrap(entries);
    UnitScore score =
        new UnitScore(cluster, new int[entries.length / 12], new double[entries.length / 12]);
    for (int e = 0; e < score.places.length; e++) {
      score.places[e] = bytes.getInt();
      score.values[e] = bytes.getDouble();
    }
    return score;
  }
}
