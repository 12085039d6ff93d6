package tensorlogit.optimize;

import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Vec;

/**
 * A function in coordinates where the chosen norm is Euclidean, so that no scheme or step need know
 * of B. Without a norm they are the function's own.
 */
final class Coordinates implements SmoothFunction {
  private final SmoothFunction function;
  private final @Nullable Norm norm;
  private final double[] origin;

  Coordinates(SmoothFunction function, @Nullable Norm norm, double[] origin) {
    if (norm != null && norm.dimension() != function.dimension()) {
      throw new IllegalArgumentException(
          "The norm's matrix has %s rows, but the function takes %s variables."
              .formatted(norm.dimension(), function.dimension()));
    }
    this.function = function;
    this.norm = norm;
    this.origin = origin;
  }

  SmoothFunction original() {
    return function;
  }

  double[] start() {
    return norm == null ? origin : new double[norm.rank()];
  }

  /** The point in the function's own coordinates. */
  double[] point(double[] z) {
    return norm == null ? z : Vec.plus(origin, 1, norm.expand(z));
  }

  double[][] restrict(double[][] hessian) {
    return norm == null ? hessian : norm.restrict(hessian);
  }

  @Override
  public int dimension() {
    return norm == null ? function.dimension() : norm.rank();
  }

  @Override
  public Evaluation evaluate(double[] z, int order) {
    Evaluation at = function.evaluate(point(z), order);
    if (norm == null || order == 0) {
      return at;
    }
    double[] gradient = norm.restrict(at.gradient());
    return order == 1
        ? Evaluation.of(at.value(), gradient)
        : Evaluation.of(at.value(), gradient, norm.restrict(at.hessian()));
  }

  @Override
  public double[] thirdDerivative(double[] z, double[] h) {
    return norm == null
        ? function.thirdDerivative(z, h)
        : norm.restrict(function.thirdDerivative(point(z), norm.expand(h)));
  }
}
