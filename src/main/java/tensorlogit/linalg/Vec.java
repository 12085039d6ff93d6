package tensorlogit.linalg;

import java.util.Arrays;

/** Vector arithmetic. Only {@link #addScaled} changes an argument. */
public final class Vec {
  /** Below this many vectors, plain loops end sooner than Breeze loads. */
  private static final int WORTH_BREEZE = 2000;

  private Vec() {}

  /** The dot product of each vector with each. */
  public static double[][] dotProducts(double[][] vectors) {
    return vectors.length >= WORTH_BREEZE
        ? BreezeAlgebra.dotProducts(vectors)
        : Arrays.stream(vectors).map(vector -> times(vectors, vector)).toArray(double[][]::new);
  }

  /** Over the length of {@code a}; {@code b} may be longer. */
  public static double dot(double[] a, double[] b) {
    return dot(a, b, 0, a.length);
  }

  /** Over the entries in a range. */
  public static double dot(double[] a, double[] b, int from, int to) {
    // Four chains, because each addition waits for the one before it.
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = from;
    for (; i + 4 <= to; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < to; i++) {
      s0 += a[i] * b[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  public static double maxAbs(double[] a) {
    double largest = 0;
    for (double value : a) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  /** a + t b. */
  public static double[] plus(double[] a, double t, double[] b) {
    double[] sum = a.clone();
    addScaled(sum, t, b);
    return sum;
  }

  public static double[] minus(double[] a, double[] b) {
    return plus(a, -1, b);
  }

  public static double[] times(double t, double[] a) {
    double[] product = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      product[i] = t * a[i];
    }
    return product;
  }

  /** The products of the entries at each place. */
  public static double[] timesEach(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      product[i] = a[i] * b[i];
    }
    return product;
  }

  /** The product of a matrix, by rows, and a vector. */
  public static double[] times(double[][] matrix, double[] a) {
    Interruption.check();
    double[] product = new double[matrix.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = dot(matrix[i], a);
    }
    return product;
  }

  /** The entries at {@code places}, in that order. */
  public static double[] select(double[] a, int[] places) {
    double[] chosen = new double[places.length];
    for (int i = 0; i < places.length; i++) {
      chosen[i] = a[places[i]];
    }
    return chosen;
  }

  /** The rows and columns at {@code places}. */
  public static double[][] select(double[][] matrix, int[] places) {
    double[][] chosen = new double[places.length][];
    for (int i = 0; i < places.length; i++) {
      chosen[i] = select(matrix[places[i]], places);
    }
    return chosen;
  }

  /** The inverse of {@link #select(double[], int[])}, with zeros elsewhere. */
  public static double[] spread(double[] a, int[] places, int length) {
    double[] full = new double[length];
    for (int i = 0; i < places.length; i++) {
      full[places[i]] = a[i];
    }
    return full;
  }

  /** target += t b. */
  public static void addScaled(double[] target, double t, double[] b) {
    for (int i = 0; i < target.length; i++) {
      target[i] += t * b[i];
    }
  }
}
