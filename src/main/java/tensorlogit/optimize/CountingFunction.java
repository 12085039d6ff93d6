package tensorlogit.optimize;

/** Counts each call of a function as one pass. */
final class CountingFunction implements Metered, StructuredFunction {
  private final StructuredFunction function;
  private int passes;
  private int hessianPasses;

  CountingFunction(SmoothFunction function) {
    this.function = StructuredFunction.of(function);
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
  public Penalty penalty() {
    return function.penalty();
  }

  @Override
  public double hessianCost() {
    return function.hessianCost();
  }

  @Override
  public double roughShare() {
    return function.roughShare();
  }

  @Override
  public Evaluation evaluateRoughly(double[] x) {
    passes++;
    hessianPasses++;
    return function.evaluateRoughly(x);
  }

  @Override
  public Probe probe(double[] x, double[] h, double[] lengths, boolean third) {
    passes++;
    return function.probe(x, h, lengths, third);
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
