package tensorlogit.optimize;

import java.util.Arrays;
import tensorlogit.linalg.Vec;

/**
 * What {@link AdaptiveTensor}, {@link DampedNewton} and {@link LimitedMemory} can use beyond plain
 * derivatives. Every method here has a default, so override only what applies.
 */
public interface StructuredFunction extends SmoothFunction {

  /** A non-smooth term to add to the function. Evaluations leave it out. */
  default Penalty penalty() {
    return Penalty.none(dimension());
  }

  /**
   * What a Hessian adds to the cost of an evaluation, in gradients. Derive it from the problem's
   * shape, and not from a clock, so that runs repeat. At 0, no Hessian is ever used twice.
   */
  default double hessianCost() {
    return 1;
  }

  /** The share of that cost that {@link #evaluateRoughly} pays; 1 if it is no cheaper. */
  default double roughShare() {
    return 1;
  }

  /** The exact value and gradient, with a cheaper estimate of the Hessian. */
  default Evaluation evaluateRoughly(double[] x) {
    return evaluate(x, 2);
  }

  /** A look along h. Override it where one sweep can yield all of it. */
  default Probe probe(double[] x, double[] h, double[] lengths, boolean third) {
    return new Probe(
        Arrays.stream(lengths).map(t -> evaluate(Vec.plus(x, t, h), 0).value()).toArray(),
        third ? thirdDerivative(x, h) : new double[0]);
  }

  /**
   * What a look along h found.
   *
   * @param values f(x + t h) for each length t
   * @param third D³f(x)[h, h], or empty if it was not asked for
   */
  record Probe(double[] values, double[] third) {}

  /** The function itself if it is structured, and else the function with every default. */
  static StructuredFunction of(SmoothFunction function) {
    if (function instanceof StructuredFunction structured) {
      return structured;
    }
    return new StructuredFunction() {
      @Override
      public int dimension() {
        return function.dimension();
      }

      @Override
      public Evaluation evaluate(double[] x, int order) {
        return function.evaluate(x, order);
      }

      @Override
      public double[] thirdDerivative(double[] x, double[] h) {
        return function.thirdDerivative(x, h);
      }
    };
  }
}
