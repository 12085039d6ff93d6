package tensorlogit.optimize;

/** A point, with the function's value and at least its gradient there. */
record Point(double[] x, Evaluation at) {

  static Point of(SmoothFunction function, double[] x, int order) {
    return new Point(x, function.evaluate(x, order));
  }

  double[] gradient() {
    return at.gradient();
  }
}
