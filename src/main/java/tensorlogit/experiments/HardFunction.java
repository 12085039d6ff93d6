package tensorlogit.experiments;

import static org.apache.commons.math3.util.CombinatoricsUtils.binomialCoefficientDouble;
import static org.apache.commons.math3.util.CombinatoricsUtils.factorialDouble;

import java.util.function.IntToDoubleFunction;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.SmoothFunction;

/**
 * Nesterov's function that is hard for every method of order p: Σ|(Ax)_i|^(p+1)/(p+1) - x_1 in n
 * variables. Counting from 1, (Ax)_i is x_i - x_(i+1) for i below m, and x_i from there on.
 */
public record HardFunction(int n, int m, int p) implements SmoothFunction {

  public HardFunction {
    if (p < 1 || m < 2 || m > n) {
      throw new IllegalArgumentException(
          "The hard function needs p >= 1 and 2 <= m <= n, but p = %s, m = %s and n = %s."
              .formatted(p, m, n));
    }
  }

  /**
   * A valid M_p: 4, 8 and 48 for p = 1, 2 and 3. The least is p! times the most that
   * Σ|(Ah)_i|^(p+1) can be for |h| = 1, and |Ah|² ≤ 4 with each |(Ah)_i| ≤ √2 bounds that for every
   * p but 2, where maximising numerically gives 7.7.
   */
  public double lipschitz() {
    return factorialDouble(p) * Math.pow(2, Math.max(2, p));
  }

  public double[] minimizer() {
    double[] x = new double[n];
    for (int i = 0; i < m; i++) {
      x[i] = m - i;
    }
    return x;
  }

  public double minimum() {
    return -m * p / (p + 1.0);
  }

  /** f(x) - f*, term by term: subtracting the two would lose all that lies below 1e-15. */
  public double gap(double[] x) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double t = row(x, i);
      if (i >= m) {
        sum += Math.pow(Math.abs(t), p + 1);
      } else if (t < 0) {
        sum += Math.pow(-t, p + 1) - (p + 1) * t + p;
      } else {
        for (int k = 2; k <= p + 1; k++) {
          sum += binomialCoefficientDouble(p + 1, k) * Math.pow(t - 1, k);
        }
      }
    }
    return sum / (p + 1);
  }

  @Override
  public int dimension() {
    return n;
  }

  @Override
  public Evaluation evaluate(double[] x, int order) {
    double value = -x[0];
    for (int i = 0; i < n; i++) {
      value += derivative(row(x, i), 0);
    }
    double[] gradient = transposeTimes(i -> derivative(row(x, i), 1));
    gradient[0] -= 1;
    if (order < 2) {
      return Evaluation.of(value, gradient);
    }
    double[][] hessian = new double[n][n];
    for (int i = 0; i < n; i++) {
      double curvature = derivative(row(x, i), 2);
      hessian[i][i] += curvature;
      if (i < m - 1) {
        hessian[i + 1][i + 1] += curvature;
        hessian[i][i + 1] = -curvature;
        hessian[i + 1][i] = -curvature;
      }
    }
    return Evaluation.of(value, gradient, hessian);
  }

  @Override
  public double[] thirdDerivative(double[] x, double[] h) {
    return transposeTimes(i -> derivative(row(x, i), 3) * row(h, i) * row(h, i));
  }

  private double row(double[] x, int i) {
    return i < m - 1 ? x[i] - x[i + 1] : x[i];
  }

  private double[] transposeTimes(IntToDoubleFunction entries) {
    double[] product = new double[n];
    for (int i = 0; i < n; i++) {
      double entry = entries.applyAsDouble(i);
      product[i] += entry;
      if (i < m - 1) {
        product[i + 1] -= entry;
      }
    }
    return product;
  }

  /** The k-th derivative of |t|^(p+1)/(p+1). */
  private double derivative(double t, int k) {
    if (k > p + 1) {
      return 0;
    }
    double coefficient = factorialDouble(p) / factorialDouble(p + 1 - k);
    return coefficient * Math.pow(Math.abs(t), p + 1 - k) * (k % 2 == 0 ? 1 : Math.signum(t));
  }
}
