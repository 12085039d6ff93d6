package tensorlogit.optimize;

/** Counts each call of a function as one pass. */
final class CountingFunction implements Metered {
  private final SmoothFunction function;
  private int passes;
  private int hessianPasses;

  CountingFunction(SmoothFunction function) {
    this.function = function;
  }

  @Override
  public int dimension() {
    return function.dimension();
  }

  @Override
  public Evaluation evaluate(double[] x, int order) {
    passes++;
    if (order >= 2) {
      hessianPasses++;
    }
    return function.evaluate(x, order);
  }

  @Override
  public double[] thirdDerivative(double[] x, double[] h) {
    passes++;
    return function.thirdDerivative(x, h);
  }

  @Override
  public int passes() {
    return passes;
  }

  @Override
  public int hessianPasses() {
    return hessianPasses;
  }
}
