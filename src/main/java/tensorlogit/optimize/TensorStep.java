package tensorlogit.optimize;

import tensorlogit.optimize.paper.BregmanStep;
import tensorlogit.optimize.paper.CubicStep;
import tensorlogit.optimize.paper.GradientStep;

/**
 * The paper's step T of order p: it minimises the Taylor model of f + (L/2)|y - x|² at x, plus
 * p·M_p/(p+1)!·|y - x|^(p+1). The schemes take their order from it, so a step of a higher order
 * needs no other change. The norm is Euclidean here; {@link TensorMethod#inNorm} sees to B.
 */
public interface TensorStep {

  /** The step of order 1, 2 or 3. */
  static TensorStep ofOrder(int p) {
    return switch (p) {
      case 1 -> new GradientStep();
      case 2 -> new CubicStep();
      case 3 -> new BregmanStep();
      default ->
          throw new IllegalArgumentException("The order must be 1, 2 or 3, but is " + p + ".");
    };
  }

  /** The order p. */
  int order();

  /**
   * The model at {@code x}, which a search may minimise many times.
   *
   * @param at the function at {@code x}, with its Hessian unless the order is 1
   */
  Model model(SmoothFunction function, double[] x, Evaluation at);

  /** A Taylor model around one point. */
  interface Model {

    /** The step h = T(x) - x for the constant M_p and the prox weight L, which may be 0. */
    double[] minimize(double lipschitz, double proxWeight);

    /**
     * √(g'H⁻¹g) with the model's Hessian, or 0 if it has none. It only helps to decide when to
     * stop.
     */
    default double decrement(double[] gradient) {
      return 0;
    }
  }
}
