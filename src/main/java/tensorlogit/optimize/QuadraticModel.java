package tensorlogit.optimize;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Interruption;
import tensorlogit.linalg.Vec;

/**
 * The subproblem of the Newton-like methods: minimise r·h + σ h'Hh/2 + penalty(x + h), for one
 * Hessian H and any number of r, σ and x.
 *
 * <p>Without a penalty it is a Cholesky solve. With one, coordinate descent finds the coordinates
 * that sit in a corner, and a Cholesky solve on the others makes the answer exact.
 */
public final class QuadraticModel implements CurvatureOperator {
  private static final int MAX_ROUNDS = 50;
  private static final int SWEEPS = 8;

  private final double[][] hessian;
  private final Penalty penalty;
  private int[] factored = new int[0];
  private @Nullable Cholesky factor;

  public QuadraticModel(double[][] hessian, Penalty penalty) {
    this.hessian = hessian;
    this.penalty = penalty;
  }

  /** Whether the Hessian was singular, to rounding, on the last solve's free coordinates. */
  public boolean isSingular() {
    return factor != null && factor.isSingular();
  }

  @Override
  public double[] times(double[] h) {
    return Vec.times(hessian, h);
  }

  @Override
  public double[] solve(double[] r) {
    return factorOn(IntStream.range(0, r.length).toArray()).solve(r);
  }

  @Override
  public double[] step(double[] x, double[] r, double sigma) {
    if (penalty.isZero()) {
      return Vec.times(-1 / sigma, solve(r));
    }
    Descent descent = new Descent(x, r, sigma);
    int[] settled = {-1};
    for (int round = 0; round < MAX_ROUNDS; round++) {
      for (int sweep = 0; sweep < SWEEPS; sweep++) {
        descent.sweep();
      }
      // Each solve that is cut short leaves one more coordinate in its corner. Sweeping in between
      // would free them again, and on an ill-conditioned Hessian never end.
      boolean whole = false;
      for (int solves = 0; solves <= x.length && !whole; solves++) {
        whole = descent.solveFree();
      }
      // The same face twice means that only rounding speaks against its corners.
      if (descent.cornersHold() || Arrays.equals(settled, descent.face())) {
        break;
      }
      settled = descent.face();
    }
    return Vec.minus(descent.y, x);
  }

  private Cholesky factorOn(int[] free) {
    if (factor == null || !Arrays.equals(free, factored)) {
      factor = Cholesky.of(free.length == hessian.length ? hessian : Vec.select(hessian, free));
      factored = free;
    }
    return factor;
  }

  /** One composite solve, with y = x + h. */
  private final class Descent {
    private final double sigma;
    private final double[] y;

    /** The smooth part's gradient at y. */
    private final double[] slope;

    /** A slope below this is rounding. */
    private final double negligible;

    Descent(double[] x, double[] r, double sigma) {
      this.sigma = sigma;
      y = x.clone();
      slope = r.clone();
      negligible = 1e-15 * Vec.maxAbs(r);
    }

    private void move(int j, double to) {
      if (to != y[j]) {
        Vec.addScaled(slope, sigma * (to - y[j]), hessian[j]);
        y[j] = to;
      }
    }

    void sweep() {
      Interruption.check();
      for (int j = 0; j < y.length; j++) {
        if (Math.abs(penalty.steepest(j, y[j], slope[j])) > negligible) {
          double curvature = sigma * Math.max(hessian[j][j], 1e-15);
          move(j, penalty.shrink(j, y[j] - slope[j] / curvature, curvature));
        }
      }
    }

    /** For each coordinate, its sign, doubled if it is in a corner. */
    int[] face() {
      return IntStream.range(0, y.length)
          .map(j -> (int) Math.signum(y[j]) * (penalty.isCorner(j, y[j]) ? 2 : 1))
          .toArray();
    }

    boolean cornersHold() {
      return IntStream.range(0, y.length)
          .filter(j -> penalty.isCorner(j, y[j]))
          .allMatch(j -> Math.abs(penalty.steepest(j, y[j], slope[j])) <= 16 * negligible);
    }

    /** A Newton step on the coordinates in no corner. True if no corner cut it short. */
    boolean solveFree() {
      int[] free = IntStream.range(0, y.length).filter(j -> !penalty.isCorner(j, y[j])).toArray();
      double[] pull = new double[free.length];
      Arrays.setAll(pull, a -> -penalty.steepest(free[a], y[free[a]], slope[free[a]]));
      double[] direction = Vec.times(1 / sigma, factorOn(free).solve(pull));
      double reach = 1;
      for (int a = 0; a < free.length; a++) {
        double from = y[free[a]];
        double stop = penalty.advance(free[a], from, from + direction[a]);
        if (stop != from + direction[a]) {
          reach = Math.min(reach, (stop - from) / direction[a]);
        }
      }
      // Up to the first corner the model surely falls. Going further, and stopping each coordinate
      // at its own corner, often falls more and settles many corners for one factorisation.
      double[] best = along(free, direction, reach == 1 ? 1 : reach * (1 + 1e-12));
      if (reach < 1) {
        double most = gain(free, pull, best);
        for (double length = 1; length > Math.max(reach, 0.01); length /= 2) {
          double[] trial = along(free, direction, length);
          if (gain(free, pull, trial) > most) {
            best = trial;
            break;
          }
        }
      }
      for (int a = 0; a < free.length; a++) {
        move(free[a], best[a]);
      }
      return reach == 1;
    }

    private double[] along(int[] free, double[] direction, double length) {
      double[] values = new double[free.length];
      Arrays.setAll(
          values, a -> penalty.advance(free[a], y[free[a]], y[free[a]] + length * direction[a]));
      return values;
    }

    private double gain(int[] free, double[] pull, double[] values) {
      double[] change = Vec.minus(values, Vec.select(y, free));
      double[] full = Vec.spread(change, free, y.length);
      return Vec.dot(pull, change) - sigma * Vec.dot(full, times(full)) / 2;
    }
  }
}
