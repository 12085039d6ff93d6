package tensorlogit.kernel.sandwich;

import java.nio.ByteBuffer;
import java.util.Arrays;
import tensorlogit.linalg.Vec;

/** The gradient of the loss of one row, or of some rows of one cluster, as a sparse vector. */
public final class UnitScore {
  final long cluster;

  /** Ascending. */
  int[] places;

  double[] values;

  /** It keeps the arrays. */
  public UnitScore(long cluster, int[] places, double[] values) {
    this.cluster = cluster;
    this.places = places;
    this.values = values;
  }

  int entries() {
    return places.length;
  }

  void add(UnitScore other) {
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

  /** What {@link #write} takes. */
  int bytes() {
    return 12 * (1 + places.length);
  }

  void write(ByteBuffer out) {
    out.putLong(cluster).putInt(places.length);
    for (int e = 0; e < places.length; e++) {
      out.putInt(places[e]).putDouble(values[e]);
    }
  }

  static UnitScore read(ByteBuffer in) {
    long cluster = in.getLong();
    int entries = in.getInt();
    UnitScore score = new UnitScore(cluster, new int[entries], new double[entries]);
    for (int e = 0; e < entries; e++) {
      score.places[e] = in.getInt();
      score.values[e] = in.getDouble();
    }
    return score;
  }
}
