package tensorlogit.logistic.exact;

import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.linalg.BigCholesky;
import tensorlogit.linalg.BigFloat;
import tensorlogit.optimize.Penalty;

/**
 * Newton's step under an L1 term and bounds, by a primal active-set method: solve on the free
 * coordinates, stop at the first corner, and release the corners that no longer hold.
 */
final class ExactStep {
  /** A slope this many bits above the solve's rounding is real. */
  private static final int ABOVE_ROUNDING = 40;

  private final ExactObjective.Expansion at;
  private final Penalty penalty;
  private final BigFloat[] y;

  /** The ends of the smooth piece that each coordinate moves in; equal if it is held. */
  private final double[] from;

  private final double[] to;
  private int bits;
  private boolean solved;

  ExactStep(ExactObjective.Expansion at, Penalty penalty) {
    this.at = at;
    this.penalty = penalty;
    y = at.x().clone();
    from = new double[y.length];
    to = new double[y.length];
    for (int j = 0; j < y.length; j++) {
      boolean corner =
          (y[j].signum() == 0 && penalty.weight(j) > 0)
              || ExactObjective.compare(y[j], penalty.lower(j)) == 0
              || ExactObjective.compare(y[j], penalty.upper(j)) == 0;
      if (corner) {
        hold(j, y[j].toDouble());
      } else {
        free(j, y[j].signum());
      }
    }
    for (int round = 0; round < 20 + 10 * y.length && !solved; round++) {
      solved = solveFree() && !release();
    }
  }

  /** False if the rounds ran out, so that the step proves nothing. */
  boolean isSolved() {
    return solved;
  }

  BigFloat[] h() {
    return BigFloat.plus(y, BigFloat.ONE.negate(), at.x());
  }

  /** The fall of the linearised objective along the step: the squared Newton decrement. */
  double promise() {
    BigFloat rise = BigFloat.dot(at.gradient(), h());
    for (int j = 0; j < y.length; j++) {
      BigFloat x = at.x()[j];
      rise =
          rise.plus(y[j].times(y[j].signum()).minus(x.times(x.signum())).times(penalty.weight(j)));
    }
    return Math.abs(rise.toDouble());
  }

  private void hold(int j, double value) {
    y[j] = BigFloat.of(value);
    from[j] = value;
    to[j] = value;
  }

  private void free(int j, int side) {
    boolean kinked = penalty.weight(j) > 0;
    from[j] = kinked && side > 0 ? Math.max(0, penalty.lower(j)) : penalty.lower(j);
    to[j] = kinked && side < 0 ? Math.min(0, penalty.upper(j)) : penalty.upper(j);
  }

  private BigFloat slope(int j, BigFloat[] h, int side) {
    return at.gradient()[j]
        .plus(BigFloat.dot(at.hessian()[j], h))
        .plus(BigFloat.of(side * penalty.weight(j)));
  }

  /** Goes towards the minimiser over the free coordinates. True if no corner cut that short. */
  private boolean solveFree() {
    int[] free = IntStream.range(0, y.length).filter(j -> from[j] < to[j]).toArray();
    BigFloat[] h = h();
    BigCholesky factor = BigCholesky.of(BigCholesky.select(at.hessian(), free));
    bits = factor.bits();
    BigFloat[] move =
        factor.solve(
            Arrays.stream(free)
                .mapToObj(j -> slope(j, h, from[j] >= 0 ? 1 : -1).negate())
                .toArray(BigFloat[]::new));
    BigFloat[] reaches = new BigFloat[free.length];
    BigFloat reach = BigFloat.ONE;
    for (int a = 0; a < free.length; a++) {
      double end = move[a].signum() > 0 ? to[free[a]] : from[free[a]];
      boolean crosses =
          move[a].signum() * ExactObjective.compare(y[free[a]].plus(move[a]), end) > 0;
      reaches[a] =
          crosses ? BigFloat.of(end).minus(y[free[a]]).over(move[a], bits) : BigFloat.of(2);
      reaches[a] = reaches[a].signum() < 0 ? BigFloat.ZERO : reaches[a];
      reach = reaches[a].compareTo(reach) < 0 ? reaches[a] : reach;
    }
    boolean whole = true;
    for (int a = 0; a < free.length; a++) {
      int j = free[a];
      y[j] = y[j].plus(reach.times(move[a]).rounded(bits));
      if (reaches[a].compareTo(reach) <= 0) {
        hold(j, move[a].signum() > 0 ? to[j] : from[j]);
        whole = false;
      }
    }
    return whole;
  }

  /** Frees every held coordinate that has a way downhill. True if there was one. */
  private boolean release() {
    BigFloat[] h = h();
    int longest =
        IntStream.range(0, y.length)
            .filter(j -> h[j].signum() != 0 && at.hessian()[j][j].signum() != 0)
            .map(j -> h[j].highestBit() + at.hessian()[j][j].highestBit() / 2)
            .max()
            .orElse(Integer.MIN_VALUE / 2);
    boolean released = false;
    for (int j = 0; j < y.length; j++) {
      int rounding = longest + at.hessian()[j][j].highestBit() / 2 - bits + ABOVE_ROUNDING;
      for (int way = -1; way <= 1 && from[j] == to[j]; way += 2) {
        int side = y[j].signum() == 0 ? way : y[j].signum();
        BigFloat slope = slope(j, h, side);
        boolean hasRoom = way > 0 ? to[j] < penalty.upper(j) : from[j] > penalty.lower(j);
        if (hasRoom && slope.signum() == -way && slope.highestBit() > rounding) {
          free(j, side);
          released = true;
        }
      }
    }
    return released;
  }
}
