package tensorlogit.optimize;

import java.util.Arrays;
import tensorlogit.linalg.Vec;

/** The non-smooth part of an objective: Σ wⱼ |xⱼ| inside a box, and infinite outside it. */
public final class Penalty {
  private final double[] weights;
  private final double[] lower;
  private final double[] upper;
  private final boolean zero;

  /** Bounds may be infinite. */
  public Penalty(double[] weights, double[] lower, double[] upper) {
    if (lower.length != weights.length || upper.length != weights.length) {
      throw new IllegalArgumentException("The weights and both bounds must have one length.");
    }
    boolean none = true;
    for (int j = 0; j < weights.length; j++) {
      if (!(weights[j] >= 0 && lower[j] <= upper[j])) {
        throw new IllegalArgumentException(
            "Entry %s has a negative weight, or bounds that cross.".formatted(j));
      }
      none &= weights[j] == 0 && Double.isInfinite(lower[j]) && Double.isInfinite(upper[j]);
    }
    this.weights = weights;
    this.lower = lower;
    this.upper = upper;
    zero = none;
  }

  public static Penalty none(int dimension) {
    double[] lower = new double[dimension];
    double[] upper = new double[dimension];
    Arrays.fill(lower, Double.NEGATIVE_INFINITY);
    Arrays.fill(upper, Double.POSITIVE_INFINITY);
    return new Penalty(new double[dimension], lower, upper);
  }

  /** Whether it is zero everywhere, which leaves the objective smooth. */
  public boolean isZero() {
    return zero;
  }

  public double weight(int j) {
    return weights[j];
  }

  public double lower(int j) {
    return lower[j];
  }

  public double upper(int j) {
    return upper[j];
  }

  public double value(double[] x) {
    double sum = 0;
    for (int j = 0; j < x.length && !zero; j++) {
      if (x[j] < lower[j] || x[j] > upper[j]) {
        return Double.POSITIVE_INFINITY;
      }
      sum += weights[j] * Math.abs(x[j]);
    }
    return sum;
  }

  /** The nearest point of the box. */
  public double[] clamp(double[] x) {
    double[] inside = new double[x.length];
    Arrays.setAll(inside, j -> clamp(j, x[j]));
    return inside;
  }

  double clamp(int j, double value) {
    return Math.max(lower[j], Math.min(upper[j], value));
  }

  /**
   * The subgradient nearest zero in coordinate j, where the smooth part has the slope {@code
   * slope}. It is 0 exactly when that coordinate is optimal.
   */
  public double steepest(int j, double x, double slope) {
    double rightwards = slope + (x >= 0 ? weights[j] : -weights[j]);
    if (rightwards < 0 && x < upper[j]) {
      return rightwards;
    }
    double leftwards = slope + (x > 0 ? weights[j] : -weights[j]);
    return leftwards > 0 && x > lower[j] ? leftwards : 0;
  }

  /** The same penalty on the coordinates at {@code places}, which ascend. */
  public Penalty select(int[] places) {
    return places.length == weights.length
        ? this
        : new Penalty(
            Vec.select(weights, places), Vec.select(lower, places), Vec.select(upper, places));
  }

  /** from + change in coordinate j. A change that was meant to reach a bound ends exactly on it. */
  public double moved(int j, double from, double change) {
    return change <= lower[j] - from
        ? lower[j]
        : change >= upper[j] - from ? upper[j] : from + change;
  }

  /** Zero under an L1 weight, or a bound: whichever is nearest to this value of coordinate j. */
  public double nearestCorner(int j, double value) {
    double bound = Math.abs(value - lower[j]) < Math.abs(upper[j] - value) ? lower[j] : upper[j];
    return weights[j] > 0 && Math.abs(value) < Math.abs(value - bound) ? 0 : bound;
  }

  /** Whether the penalty has a corner at this value of coordinate j. */
  public boolean isCorner(int j, double x) {
    return x == lower[j] || x == upper[j] || (x == 0 && weights[j] > 0);
  }

  /** The first corner beyond x in the direction of this sign; infinite if there is none. */
  public double nextCorner(int j, double x, double sign) {
    boolean kink = weights[j] > 0 && x * Math.signum(sign) < 0;
    return clamp(j, kink ? 0 : Math.copySign(Double.POSITIVE_INFINITY, sign));
  }

  /** Moves coordinate j from one value towards another, but not past a corner. */
  double advance(int j, double from, double to) {
    return clamp(j, weights[j] > 0 && Math.signum(from) * to < 0 ? 0 : to);
  }

  /** The minimiser of curvature (y - centre)²/2 plus the penalty, in coordinate j. */
  double shrink(int j, double centre, double curvature) {
    double size = Math.abs(centre) - weights[j] / curvature;
    return clamp(j, size > 0 ? Math.copySign(size, centre) : 0);
  }
}
