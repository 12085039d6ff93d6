package tensorlogit.optimize;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DerivativeCheckerTest {

  /** exp(x/unit), with one derivative multiplied by {@code factor}. */
  private record Exponential(double unit, int wrongOrder, double factor) implements SmoothFunction {
    private double derivative(double[] x, int k) {
      return Math.exp(x[0] / unit) / Math.pow(unit, k) * (k == wrongOrder ? factor : 1);
    }

    @Override
    public int dimension() {
      return 1;
    }

    @Override
    public Evaluation evaluate(double[] x, int order) {
      return Evaluation.of(
          derivative(x, 0), new double[] {derivative(x, 1)}, new double[][] {{derivative(x, 2)}});
    }

    @Override
    public double[] thirdDerivative(double[] x, double[] h) {
      return new double[] {derivative(x, 3) * h[0] * h[0]};
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 1, 1e6})
  void passesRightDerivativesAtAnyScale(double unit) {
    assertThat(DerivativeChecker.check(new Exponential(unit, 0, 1), new double[] {unit}, 3))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1.0001, The gradient",
    "2, 1.0001, The Hessian",
    "3, 1.0001, The third derivative",
    "3, 0, The third derivative",
    "3, NaN, The third derivative"
  })
  void namesTheWrongDerivativeFirst(int order, double factor, String name) {
    assertThat(DerivativeChecker.check(new Exponential(1, order, factor), new double[] {0.5}, 3))
        .first()
        .asString()
        .startsWith(name);
  }
}
