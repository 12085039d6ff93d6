package tensorlogit.optimize.paper;

import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.TensorStep;

/** What the parts of one run write down for its trace, its observer and its stopping test. */
public final class StepLog {
  /** |∇f| and |f| at the start, which set the scale of rounding errors. */
  final double firstSlope;

  final double firstValue;

  public int tensorSteps;
  public int restarts;

  // Of the last accepted step.
  public int order;
  public double lipschitz;
  public double lipschitzNeeded;
  public TensorStep.@Nullable Model curvature;

  public StepLog(Point start) {
    firstSlope = Vec.norm(start.gradient());
    firstValue = Math.abs(start.at().value());
  }
}
