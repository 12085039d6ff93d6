package tensorlogit.optimize.paper;

import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.SmoothFunction;
import tensorlogit.optimize.TensorStep;

/** Order 2, cubic Newton with M = 2 M_2: h = -(H + (L + M_2|h|) I)⁻¹g. */
public final class CubicStep implements TensorStep {

  @Override
  public int order() {
    return 2;
  }

  @Override
  public Model model(SmoothFunction function, double[] x, Evaluation at) {
    return new SpectralModel(at) {
      @Override
      public double[] minimize(double lipschitz, double proxWeight) {
        return hessian.fromBasis(hessian.solveRegularised(g, 1, proxWeight, lipschitz, 1));
      }
    };
  }
}
