package tensorlogit.optimize;

import org.jspecify.annotations.Nullable;

/** A function's value at one point, with the derivatives that were asked for. */
public final class Evaluation {
  private final double value;
  private final double @Nullable [] gradient;
  private final double @Nullable [][] hessian;

  private Evaluation(double value, double @Nullable [] gradient, double @Nullable [][] hessian) {
    this.value = value;
    this.gradient = gradient;
    this.hessian = hessian;
  }

  public static Evaluation of(double value) {
    return new Evaluation(value, null, null);
  }

  public static Evaluation of(double value, double[] gradient) {
    return new Evaluation(value, gradient, null);
  }

  /** The Hessian is the full symmetric matrix, by rows. */
  public static Evaluation of(double value, double[] gradient, double[][] hessian) {
    return new Evaluation(value, gradient, hessian);
  }

  public double value() {
    return value;
  }

  public double[] gradient() {
    if (gradient == null) {
      throw new IllegalStateException("The function returned no gradient, and one is needed.");
    }
    return gradient;
  }

  public boolean hasHessian() {
    return hessian != null;
  }

  CurvatureOperator curvature(Penalty penalty) {
    return new QuadraticModel(hessian(), penalty);
  }

  public double[][] hessian() {
    if (hessian == null) {
      throw new IllegalStateException("The function returned no Hessian, and one is needed.");
    }
    return hessian;
  }
}
