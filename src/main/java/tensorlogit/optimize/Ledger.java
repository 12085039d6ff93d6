package tensorlogit.optimize;

import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Vec;

/** What the parts of one run write down for its trace, its observer and its stopping test. */
final class Ledger {
  /** |∇f| and |f| at the start, which set the scale of rounding errors. */
  final double firstSlope;

  final double firstValue;

  int tensorSteps;
  int restarts;

  // Of the last accepted step.
  int order;
  double lipschitz;
  double lipschitzNeeded;
  TensorStep.@Nullable Model curvature;

  Ledger(Point start) {
    firstSlope = Vec.norm(start.gradient());
    firstValue = Math.abs(start.at().value());
  }
}
