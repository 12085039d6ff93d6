package tensorlogit.kernel.sweep;

import java.io.Serializable;
import java.util.Arrays;
import tensorlogit.linalg.Vec;

/**
 * The result of a {@link Sweep}. Each pass says what the places mean.
 *
 * @param weight the weight of the rows that were read
 * @param scalars sums and counts
 * @param maxima values that merge by taking the greater
 * @param vectors sums of the centred rows, intercept last, one an output
 * @param triangles Gram matrices of the same, as upper triangles packed by rows
 */
public record Sums(
    double weight, double[] scalars, double[] maxima, double[][] vectors, double[][] triangles)
    implements Pass.Result<Sums> {
  private static final int PACKED_FROM = 1 << 12;

  @Override
  public Sums merge(Sums other) {
    Vec.addScaled(scalars, 1, other.scalars);
    for (int i = 0; i < maxima.length; i++) {
      maxima[i] = Math.max(maxima[i], other.maxima[i]);
    }
    for (int k = 0; k < vectors.length; k++) {
      Vec.addScaled(vectors[k], 1, other.vectors[k]);
    }
    for (int k = 0; k < triangles.length; k++) {
      Vec.addScaled(triangles[k], 1, other.triangles[k]);
    }
    return new Sums(weight + other.weight, scalars, maxima, vectors, triangles);
  }

  /** Long vectors travel without their zeros. */
  private Object writeReplace() {
    return vectors.length == 0 || vectors[0].length < PACKED_FROM
        ? this
        : new Packed(
            new Sums(weight, scalars, maxima, new double[0][], triangles),
            PackedVector.all(vectors));
  }

  private record Packed(Sums rest, PackedVector[] vectors) implements Serializable {
    private Object readResolve() {
      double[][] unpacked =
          Arrays.stream(vectors).map(PackedVector::unpack).toArray(double[][]::new);
      return new Sums(rest.weight, rest.scalars, rest.maxima, unpacked, rest.triangles);
    }
  }

  /** Entry (j, k), j ≤ k, of a packed triangle of {@code size} rows lies at this place plus k. */
  public static int rowBase(int size, int j) {
    return j * size - j * (j + 1) / 2;
  }
}
