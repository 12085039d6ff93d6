package tensorlogit.linalg;

import java.util.Arrays;

/**
 * The eigendecomposition of a positive semi-definite matrix, in whose basis every shifted solve
 * takes linear time.
 *
 * @param values ascending; those that rounding made negative are 0
 * @param vectors one a row
 */
public record Spectrum(double[] values, double[][] vectors) {

  public static Spectrum of(double[][] matrix) {
    if (!Arrays.stream(matrix).allMatch(row -> Double.isFinite(Vec.maxAbs(row)))) {
      throw new ArithmeticException(
          "A Hessian or a norm's matrix has an entry that is not finite.");
    }
    return matrix.length == 0
        ? new Spectrum(new double[0], matrix)
        : BreezeAlgebra.spectrum(matrix);
  }

  public double largest() {
    return values.length == 0 ? 0 : values[values.length - 1];
  }

  /** Eigenvalues below this cannot be told from 0. */
  public double noise() {
    return largest() * Math.ulp(1.0) * 16;
  }

  public double[] toBasis(double[] vector) {
    return Vec.times(vectors, vector);
  }

  public double[] fromBasis(double[] coordinates) {
    double[] vector = new double[coordinates.length];
    for (int i = 0; i < coordinates.length; i++) {
      Vec.addScaled(vector, coordinates[i], vectors[i]);
    }
    return vector;
  }

  /** √(g'H⁻¹g), where a flat direction counts as barely curved: a slope along it is no optimum. */
  public double decrement(double[] gradient) {
    double sum = 0;
    double[] g = toBasis(gradient);
    for (int i = 0; i < g.length; i++) {
      sum += g[i] == 0 ? 0 : g[i] * g[i] / Math.max(values[i], noise());
    }
    return Math.sqrt(sum);
  }

  /** In the eigenbasis, h = -(weight·H + shift·I)⁻¹c. */
  public double[] solve(double[] c, double weight, double shift) {
    double[] h = new double[c.length];
    for (int i = 0; i < h.length; i++) {
      h[i] = c[i] == 0 ? 0 : -c[i] / (weight * values[i] + shift);
    }
    return h;
  }

  /**
   * In the eigenbasis, h = -(weight·H + (shift + s)·I)⁻¹c where s = γ|h|^power.
   *
   * <p>1/|h(s)| - (γ/s)^(1/power) is increasing and concave in s, so Newton's method from the left
   * climbs to its root without overshooting.
   */
  public double[] solveRegularised(
      double[] c, double weight, double shift, double gamma, int power) {
    double above =
        Math.pow(gamma, 1.0 / (power + 1)) * Math.pow(Vec.norm(c), power / (power + 1.0));
    double s = gamma * Math.pow(Vec.norm(solve(c, weight, shift + above)), power);
    while (true) {
      double[] h = solve(c, weight, shift + s);
      double length = Vec.norm(h);
      double slope = 0;
      for (int i = 0; i < h.length; i++) {
        slope += Math.pow(h[i] / length, 2) / (weight * values[i] + shift + s);
      }
      double ratio = length * Math.pow(gamma / s, 1.0 / power);
      double rise = (ratio - 1) / (slope + ratio / (power * s));
      if (!(rise > 1e-15 * s)) {
        return h;
      }
      s += rise;
    }
  }
}
