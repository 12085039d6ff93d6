package tensorlogit.optimize.inexact;

import tensorlogit.optimize.Metered;
import tensorlogit.optimize.StructuredFunction;

/** A function whose Hessian is only ever multiplied by. */
public interface WideFunction extends StructuredFunction, Metered {
  /**
   * The model at x.
   *
   * @param coordinates ascending, and including all on which x is not zero
   * @param caution from 0 to 1: how far to raise curvature that would not hold over a long step
   */
  LocalModel modelAt(double[] x, int[] coordinates, double caution);

  /** By what factor the slope at x must still fall; at most 1 if x will do. */
  double shortfall(double[] x);
}
