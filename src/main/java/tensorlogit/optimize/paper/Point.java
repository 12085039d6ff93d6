package tensorlogit.optimize.paper;

import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.SmoothFunction;

/** A point, with the function's value and at least its gradient there. */
public record Point(double[] x, Evaluation at) {

  public static Point of(SmoothFunction function, double[] x, int order) {
    return new Point(x, function.evaluate(x, order));
  }

  public double[] gradient() {
    return at.gradient();
  }
}
