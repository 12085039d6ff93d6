package tensorlogit.optimize;

import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Vec;

/** What the parts of one run write down for its trace, its observer and its stopping test. */
final class Ledger {
  /** Differences between gradients below this are put down to rounding. */
  final double gradientNoise;

  int tensorSteps;
  int restarts;

  // Of the last accepted step.
  int order;
  double lipschitz;
  double lipschitzNeeded;
  TensorStep.@Nullable Model curvature;

  Ledger(Point start) {
    gradientNoise = 1e-13 * Vec.norm(start.gradient());
  }
}
