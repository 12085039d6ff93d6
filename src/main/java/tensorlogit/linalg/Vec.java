package tensorlogit.linalg;

/** Vector arithmetic. Only {@link #addScaled} changes an argument. */
public final class Vec {
  private Vec() {}

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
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

  /** The product of a matrix, by rows, and a vector. */
  public static double[] times(double[][] matrix, double[] a) {
    double[] product = new double[matrix.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = dot(matrix[i], a);
    }
    return product;
  }

  /** target += t b. */
  public static void addScaled(double[] target, double t, double[] b) {
    for (int i = 0; i < target.length; i++) {
      target[i] += t * b[i];
    }
  }
}
