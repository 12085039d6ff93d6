package tensorlogit.optimize;

import tensorlogit.linalg.Vec;

/** Order 1: h = -g/(M_1 + L). */
final class GradientStep implements TensorStep {

  @Override
  public int order() {
    return 1;
  }

  @Override
  public Model model(SmoothFunction function, double[] x, Evaluation at) {
    return (lipschitz, proxWeight) -> Vec.times(-1 / (lipschitz + proxWeight), at.gradient());
  }
}
