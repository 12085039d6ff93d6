package tensorlogit.logistic.proof;

import tensorlogit.logistic.problem.Design;

/** What the proofs in doubles assume of rounding. Nothing here depends on where the optimum is. */
public final class Rounding {
  /** The error of a sum over the rows, as a share of the sum of its terms' magnitudes. */
  static final double OF_SUMS = 1e-14;

  /** The same for one row's margin, from the coefficients as the model reports them. */
  private static final double OF_MARGINS = 1e-15;

  /** Beyond this, a margin's error is no longer a small perturbation. */
  private static final double LARGEST_BLUR = 1e-3;

  private Rounding() {}

  /** The most by which rounding moves any row's margins at x. */
  public static double blur(Design design, double[] x) {
    double sum = design.data.totals().largestOffset();
    for (int i = 0; i < x.length; i++) {
      sum += Math.abs(x[i]) * design.extent(i);
    }
    return OF_MARGINS * sum;
  }

  /**
   * A bound that still holds if every margin moves by {@code blur}. The gradient is balanced, so
   * that counts in second order, with a curvature below both 1 and the objective.
   */
  public static double widen(double bound, double blur, double objective) {
    return blur < LARGEST_BLUR
        ? Math.pow(Math.sqrt(bound) + blur * Math.sqrt(Math.min(1, 2 * objective)), 2)
        : Double.POSITIVE_INFINITY;
  }

  /** The error of the objective itself. A small one comes from long margins, whose ulps count. */
  static double ofObjective(double objective) {
    return objective > 0 ? objective * (2e-14 + 1e-15 * Math.max(0, -Math.log(objective))) : 0;
  }

  /** How far a coordinate's stored values can lie from its centre, beyond their deviation of 1. */
  static double offset(Design design, int coordinate) {
    int a = coordinate % design.width();
    return design.isIntercept(a)
        ? 0
        : Math.min(
            range(design, a), Math.abs(design.view.centre()[design.columns[a]]) / design.scales[a]);
  }

  /** The greatest magnitude of a coordinate's centred column. */
  static double range(Design design, int coordinate) {
    int a = coordinate % design.width();
    if (design.isIntercept(a)) {
      return 1;
    }
    int j = design.columns[a];
    double centre = design.view.centre()[j];
    return Math.max(centre - design.data.least(j), design.data.greatest(j) - centre)
        / design.scales[a];
  }
}
