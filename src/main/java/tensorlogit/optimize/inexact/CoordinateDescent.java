package tensorlogit.optimize.inexact;

import java.util.Arrays;
import tensorlogit.linalg.Interruption;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Penalty;

/**
 * Improves a {@link StepSolver}'s step one {@link Cluster} at a time, which changes the face at no
 * cost.
 *
 * <p>Two rare words of one document do almost the same, and so does one word for the document's
 * class and against its only rival. An L1 term slopes along such valleys, of which there are
 * thousands, each with a length of its own. Conjugate gradients cannot follow them, so they are
 * solved here exactly.
 */
final class CoordinateDescent {
  /** Sweeps end at one that leaves more than this share of the residual. */
  private static final double SLOW = 0.85;

  private static final int MOST_SWEEPS = 50;

  /** A zero whose slope is below this share of its L1 weight is passed over from then on. */
  private static final double RESTS_BELOW = 0.8;

  /** A coordinate with less than this share of its curvature to itself lies along a valley. */
  private static final double VALLEY = 0.05;

  private final Relaxation hessian;
  private final Penalty penalty;
  private final double mu;
  private final double[] diagonal;
  private final double[] x;

  /** The solver's own arrays. The slope is that of the step as the sweeps found it. */
  private final double[] step;

  private final double[] slope;
  private final double[] moved;
  private final boolean[] resting;
  private final double[][][] couplings;
  private final Cluster cluster;

  CoordinateDescent(
      LocalModel model,
      Relaxation hessian,
      Penalty penalty,
      double mu,
      double[] x,
      double[] step,
      double[] slope) {
    this.hessian = hessian;
    this.penalty = penalty;
    this.mu = mu;
    this.x = x;
    this.step = step;
    this.slope = slope;
    diagonal = model.diagonal();
    moved = new double[x.length];
    resting = new boolean[x.length];
    int[][] groups = hessian.groups();
    couplings = new double[groups.length][][];
    Arrays.setAll(couplings, g -> Cluster.unknownCouplings(groups[g].length));
    int largest = Arrays.stream(groups).mapToInt(group -> group.length).max().orElse(0);
    cluster = new Cluster(hessian, penalty, Vec.times(1 + mu, diagonal), largest);
  }

  /** Changes the step, but not the slope. Returns the count of sweeps. */
  int descend(double goal) {
    hessian.begin();
    Arrays.fill(moved, 0);
    Arrays.fill(resting, false);
    double last = Double.POSITIVE_INFINITY;
    for (int sweeps = 1; ; sweeps++) {
      Interruption.check();
      double squares = 0;
      for (int g = 0; g < couplings.length; g++) {
        squares += visit(g);
      }
      double left = Math.sqrt(squares);
      if (!(left > goal && left < SLOW * last && sweeps < MOST_SWEEPS)) {
        return sweeps;
      }
      last = left;
    }
  }

  private double at(int j) {
    return penalty.moved(j, x[j], step[j]);
  }

  /** Returns the group's part of the squared residual, as it found it. */
  private double visit(int g) {
    int[] group = hessian.groups()[g];
    cluster.clear(couplings[g]);
    double squares = 0;
    for (int a = 0; a < group.length; a++) {
      int j = group[a];
      if (resting[j]) {
        continue;
      }
      double y = at(j);
      double own = slope[j] + hessian.product(j) + mu * diagonal[j] * moved[j];
      squares += StepSolver.promise(penalty, j, y, penalty.steepest(j, y, own), diagonal[j]);
      resting[j] = y == 0 && Math.abs(own) < RESTS_BELOW * penalty.weight(j);
      if (!resting[j]) {
        cluster.add(a, j, y, own);
      }
    }
    if (squares > 0) {
      cluster.minimise();
      take();
    }
    return squares;
  }

  /** A small change keeps its digits, and a corner is met exactly. */
  private void take() {
    for (int a = 0; a < cluster.size; a++) {
      int j = cluster.members[a];
      if (cluster.changes[a] != 0) {
        double value = cluster.values[a];
        double to = penalty.isCorner(j, value) ? value - x[j] : step[j] + cluster.changes[a];
        hessian.move(j, to - step[j]);
        moved[j] += to - step[j];
        step[j] = to;
      }
    }
  }

  /** The coordinates that lie along a valley. Only sweeps can place them. */
  boolean[] followers() {
    boolean[] follows = new boolean[x.length];
    for (int g = 0; g < couplings.length; g++) {
      int[] group = hessian.groups()[g];
      cluster.clear(couplings[g]);
      for (int a = 0; a < group.length; a++) {
        cluster.add(a, group[a], at(group[a]), 0);
      }
      cluster.markFollowers(VALLEY, follows);
    }
    return follows;
  }
}
