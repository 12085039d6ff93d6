package tensorlogit.logistic;

import java.util.Arrays;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Vec;

/**
 * The inverse of the information matrix, for the coefficients as the model reports them. A
 * coefficient that changes along a flat direction cannot be estimated; the others have the same
 * variance under every generalised inverse.
 */
public final class Covariance {
  private final Design design;

  /** For each coordinate, a vector whose dot products are covariances; empty if not estimable. */
  private final double[][] whitened;

  /** At x, with the weights as frequencies. */
  Covariance(LogisticObjective objective, double[] x) {
    design = objective.design;
    Cholesky information = Cholesky.of(objective.hessian(objective.curvatureAt(x, 1)));
    ModelUnits units = new ModelUnits(design);
    whitened = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      double[] functional = units.functional(i);
      // A feature's large offset makes the intercept's functional long, but excuses no more than
      // its rounding.
      double allowed =
          design.isIntercept(i) ? 1e-6 + 1e-10 * Vec.norm(functional) : 1e-6 * Vec.norm(functional);
      whitened[i] =
          Vec.norm(objective.flat().project(functional)) > allowed
              ? new double[0]
              : Vec.times(1 / Math.sqrt(design.data.weight()), information.whiten(functional));
    }
  }

  /**
   * The covariance of two coefficients, or NaN if either cannot be estimated. The intercept's
   * column is the feature count.
   */
  public double between(int set, int column, int otherSet, int otherColumn) {
    double[] first = whitenedFor(set, column);
    double[] second = whitenedFor(otherSet, otherColumn);
    return first.length == 0 || second.length == 0 ? Double.NaN : Vec.dot(first, second);
  }

  private double[] whitenedFor(int set, int column) {
    int output = Arrays.binarySearch(design.sets, set);
    int a = Arrays.binarySearch(design.columns, column);
    return output < 0 || a < 0 ? new double[0] : whitened[output * design.width() + a];
  }
}
