package tensorlogit.optimize;

/** A convex function with as many derivatives as the chosen method asks for. */
public interface SmoothFunction {

  /** The length of a point. */
  int dimension();

  /**
   * The value and the derivatives up to {@code order} at {@code x}, together, because one sweep
   * over the data usually yields them all.
   *
   * @param order 0 for the value, 1 for the gradient too, 2 for the Hessian too
   */
  Evaluation evaluate(double[] x, int order);

  /** The vector D³f(x)[h, h]. Only methods of order 3 call it. */
  default double[] thirdDerivative(double[] x, double[] h) {
    throw new UnsupportedOperationException(
        "Methods of order 3 need thirdDerivative(x, h): override it, or choose order 2.");
  }
}
