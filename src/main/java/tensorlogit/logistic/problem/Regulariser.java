package tensorlogit.logistic.problem;

import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Penalty;

/**
 * All that is added to the mean loss, over a {@link Design}'s coordinates: R(x) = Σ ridge x²/2,
 * plus an L1 term inside a box.
 */
public record Regulariser(double[] ridge, Penalty penalty) {
  public Regulariser plusRidge(double[] extra) {
    return new Regulariser(Vec.plus(ridge, 1, extra), penalty);
  }

  /** The L1 term and the box over some coordinates. */
  public Penalty penaltyOn(int[] coordinates) {
    return new Penalty(
        Arrays.stream(coordinates).mapToDouble(penalty::weight).toArray(),
        Arrays.stream(coordinates).mapToDouble(penalty::lower).toArray(),
        Arrays.stream(coordinates).mapToDouble(penalty::upper).toArray());
  }

  public double value(double[] x) {
    return ridgeValue(x) + penalty.value(x);
  }

  public double ridgeValue(double[] x) {
    return Vec.dot(plusRidgeSlope(new double[x.length], x), x) / 2;
  }

  public double[] plusRidgeSlope(double[] gradient, double[] x) {
    double[] sum = new double[x.length];
    Arrays.setAll(sum, j -> gradient[j] + ridge[j] * x[j]);
    return sum;
  }

  /** Whether the coordinate can grow for ever, with this sign, at no cost. */
  public boolean isOpen(int j, double sign) {
    return ridge[j] == 0
        && penalty.weight(j) == 0
        && Double.isInfinite(sign > 0 ? penalty.upper(j) : penalty.lower(j));
  }

  /** The coordinates with neither penalty nor bound. */
  public int[] freeCoordinates() {
    return IntStream.range(0, ridge.length).filter(j -> isOpen(j, 1) && isOpen(j, -1)).toArray();
  }

  /** Of R's subgradients in one coordinate at x, the one nearest u. */
  public double nearestSubgradient(int j, double x, double u) {
    double left = penalty.steepest(j, x, ridge[j] * x - u);
    double side = x > 0 || (x == 0 && left < 0) ? 1 : -1;
    return left == 0 ? u : ridge[j] * x + side * penalty.weight(j);
  }

  /**
   * R(b) + R*(u) - u b in one coordinate, with R* the conjugate: how much R - u b falls between b
   * and its minimiser. Infinite if it falls for ever.
   */
  public double conjugateGap(int j, double b, double u) {
    double excess = Math.max(0, Math.abs(u) - penalty.weight(j));
    double free = excess == 0 ? 0 : Math.copySign(excess / ridge[j], u);
    double best = Math.max(penalty.lower(j), Math.min(penalty.upper(j), free));
    return Double.isInfinite(best)
        ? Double.POSITIVE_INFINITY
        : Math.abs(
            (b - best) * (ridge[j] * (b + best) / 2 - u)
                + penalty.weight(j) * (Math.abs(b) - Math.abs(best)));
  }
}
