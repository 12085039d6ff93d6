package tensorlogit.optimize.paper;

import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.SmoothFunction;
import tensorlogit.optimize.TensorStep;

/** Order 1: h = -g/(M_1 + L). */
public final class GradientStep implements TensorStep {

  @Override
  public int order() {
    return 1;
  }

  @Override
  public Model model(SmoothFunction function, double[] x, Evaluation at) {
    return (lipschitz, proxWeight) -> Vec.times(-1 / (lipschitz + proxWeight), at.gradient());
  }
}
