package tensorlogit.logistic.start;

import java.util.Arrays;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.Penalty;
import tensorlogit.optimize.StructuredFunction;

/** A function plus the linear term slope · (x - origin). */
record TiltedFunction(StructuredFunction function, double[] origin, double[] slope)
    implements StructuredFunction {

  /** The tilt that gives {@code function} this gradient at x. */
  static TiltedFunction toGradient(StructuredFunction function, double[] x, double[] gradient) {
    // With the Hessian, which a method that starts at x asks for next.
    return new TiltedFunction(function, x, Vec.minus(gradient, function.evaluate(x, 2).gradient()));
  }

  private double tilt(double[] x) {
    return Vec.dot(slope, Vec.minus(x, origin));
  }

  @Override
  public int dimension() {
    return function.dimension();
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
  public Evaluation evaluate(double[] x, int order) {
    Evaluation plain = function.evaluate(x, order);
    double value = plain.value() + tilt(x);
    if (order == 0) {
      return Evaluation.of(value);
    }
    double[] gradient = Vec.plus(plain.gradient(), 1, slope);
    return order == 1
        ? Evaluation.of(value, gradient)
        : Evaluation.of(value, gradient, plain.hessian());
  }

  @Override
  public double[] thirdDerivative(double[] x, double[] h) {
    return function.thirdDerivative(x, h);
  }

  @Override
  public Probe probe(double[] x, double[] h, double[] lengths, boolean third) {
    Probe plain = function.probe(x, h, lengths, third);
    double[] values = new double[lengths.length];
    Arrays.setAll(values, t -> plain.values()[t] + tilt(Vec.plus(x, lengths[t], h)));
    return new Probe(values, plain.third());
  }
}
