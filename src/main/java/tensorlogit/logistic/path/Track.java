package tensorlogit.logistic.path;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.fold.SlopesPass;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Regulariser;
import tensorlogit.optimize.QuadraticModel;

/**
 * One fit's way along a path, by prediction and correction. It runs no pass, but says what it needs
 * of the next one, so that all folds can share it.
 *
 * <p><b>Prediction.</b> From the optimum x, with loss gradient g and Hessian H, the step h
 * minimises g·h + h'Hh/2 + R(x + h) under the next regulariser R. The same solve with g + D³f[h,
 * h]/2 then gives the next optimum to second order. Unlike a series in regParam, this takes R as it
 * is, with the features that enter or leave. D³f is summed beside a gradient of the fit before.
 *
 * <p><b>Correction.</b> Newton's steps, under a Hessian from a nearby point, its anchor. If no
 * row's log-odds differ by more than d from the anchor's, the true Hessian is within a factor eᵈ of
 * that one. So a step of length δ leaves about (eᵈ - 1) δ at most, and the fit has converged when
 * that is within the tolerance.
 */
final class Track {
  /** A last step moves no row's log-odds further. A separated or far row's move by about 1. */
  private static final double SETTLED_REACH = 0.1;

  /** The share of the objective that rounding may change. */
  private static final double NOISE = 1e-13;

  /** The mean change in curvature, which sets the rate, is about this share of the drift. */
  private static final double RATE_PER_DRIFT = 0.1;

  /**
   * Among collinear features a lasso may be flat, and rounding alone would send a step far along
   * there. This much more curvature stops that, and moves no optimum.
   */
  private static final double DAMPING = 1e-9;

  private static final double SLOWEST_RATE = 0.5;
  private static final double BACKTRACK = 0.3;

  enum State {
    WORKING,
    CONVERGED,
    /** The fit needs more than Newton's steps. */
    GAVE_UP
  }

  /** A point that was accepted. Its loss and the loss's gradient may be estimates. */
  private record Foothold(double[] x, double loss, double[] slope, double doubt) {}

  /** The loss's Hessian, and where it was taken. */
  record Curvature(double[] anchor, double[][] hessian) {}

  /** A regulariser, and the Newton subproblem under it. */
  private record Subproblem(Regulariser regulariser, Curvature curvature, QuadraticModel model) {
    static Subproblem of(Regulariser regulariser, Curvature curvature) {
      double[][] sum =
          Arrays.stream(curvature.hessian).map(double[]::clone).toArray(double[][]::new);
      for (int j = 0; j < sum.length; j++) {
        sum[j][j] +=
            regulariser.ridge()[j]
                + (regulariser.penalty().weight(j) > 0 ? DAMPING * sum[j][j] : 0);
      }
      return new Subproblem(regulariser, curvature, new QuadraticModel(sum, regulariser.penalty()));
    }

    /** Where the step from x ends. */
    double[] end(double[] x, double[] slope) {
      double[] step = model.step(x, regulariser.plusRidgeSlope(slope, x), 1);
      return regulariser.penalty().clamp(Vec.plus(x, 1, step));
    }

    double length(double[] step) {
      return Math.sqrt(Math.abs(Vec.dot(step, model.times(step))));
    }
  }

  final int fit;
  private final CommonUnits units;
  private final Rules rules;
  private State state = State.GAVE_UP;
  private double[] trial;
  private @Nullable Foothold foothold;
  private @Nullable Curvature curvature;
  private @Nullable Subproblem current;
  private @Nullable Subproblem coming;
  private @Nullable Regulariser regulariser;
  private @Nullable Regulariser next;

  /** The direction whose product with D³f is wanted, and then that product. */
  private double @Nullable [] ahead;

  private double @Nullable [] third;
  private boolean wantsHessian;
  private double previousLength;
  private int rounds;

  /**
   * What all tracks of a path have in common.
   *
   * @param hessianCost in rounds
   */
  record Rules(double tolerance, int rounds, double hessianCost, Prediction prediction) {}

  Track(int fit, CommonUnits units, Rules rules, double[] start) {
    this.fit = fit;
    this.units = units;
    this.rules = rules;
    trial = start;
  }

  State state() {
    return state;
  }

  /** The point to evaluate next, or the answer. */
  double[] point() {
    return trial;
  }

  int rounds() {
    return rounds;
  }

  boolean wantsHessian() {
    return wantsHessian;
  }

  /** Whether a Hessian from there would be much better than the one that is held. */
  boolean gainsFrom(double[] anchor) {
    return current == null
        || 2 * current.length(Vec.minus(trial, anchor))
            <= current.length(Vec.minus(trial, current.curvature.anchor));
  }

  /**
   * Begins the fit under a penalty.
   *
   * @param following the one after it, if any, which the next call must pass as it is
   */
  void begin(Regulariser penalty, @Nullable Regulariser following) {
    regulariser = penalty;
    next = following;
    trial = penalty.penalty().clamp(trial);
    wantsHessian = true;
    if (foothold != null && curvature != null) {
      current = under(penalty, coming, curvature);
      trial = predicted(foothold, current);
      wantsHessian = units.reach(Vec.minus(trial, curvature.anchor)) > SETTLED_REACH;
    }
    coming = null;
    ahead = null;
    third = null;
    previousLength = Double.NaN;
    rounds = 0;
    state = rules.rounds > 0 ? State.WORKING : State.GAVE_UP;
  }

  @SuppressWarnings("ReferenceEquality") // The same objects, and so the same factorisation.
  private static Subproblem under(
      Regulariser penalty, @Nullable Subproblem known, Curvature curvature) {
    return known != null && known.regulariser == penalty && known.curvature == curvature
        ? known
        : Subproblem.of(penalty, curvature);
  }

  private double[] predicted(Foothold from, Subproblem problem) {
    if (rules.prediction == Prediction.NONE) {
      return from.x;
    }
    double[] straight = problem.end(from.x, from.slope);
    if (third == null) {
      return straight;
    }
    double[] bent = problem.end(from.x, Vec.plus(from.slope, 0.5, third));
    // A bend as long as the step shows that the series has failed.
    return problem.length(Vec.minus(bent, straight)) < problem.length(Vec.minus(straight, from.x))
        ? bent
        : straight;
  }

  /** {@code newAnchor} is where the same job takes a Hessian for this track, if it does. */
  SlopesPass.Request request(double @Nullable [] newAnchor) {
    double[] anchor = newAnchor != null ? newAnchor : Objects.requireNonNull(curvature).anchor;
    return new SlopesPass.Request(
        fit,
        units.design.forKernels(trial),
        Arrays.equals(trial, anchor) ? null : units.design.forKernels(Vec.minus(trial, anchor)),
        ahead == null || third != null ? null : units.design.forKernels(ahead));
  }

  /** Takes the answer to its request, and moves on. */
  void advance(SlopesPass.Answer answer, @Nullable Curvature renewed) {
    Regulariser penalty = Objects.requireNonNull(regulariser);
    if (renewed != null) {
      curvature = renewed;
      previousLength = Double.NaN;
    }
    current = under(penalty, current, Objects.requireNonNull(curvature));
    double value = answer.loss() + penalty.value(trial);
    Foothold last = foothold;
    if (last != null
        && !(value <= (last.loss + penalty.value(last.x)) * (1 + NOISE) + last.doubt)) {
      trial = penalty.penalty().clamp(Vec.plus(last.x, BACKTRACK, Vec.minus(trial, last.x)));
      wantsHessian = true;
    } else {
      Sums product = answer.third();
      third = product == null ? third : units.design.vector(product);
      step(
          new Foothold(trial, answer.loss(), units.design.vector(answer.gradient()), 0),
          value,
          answer.drift(),
          current);
    }
    if (++rounds >= rules.rounds && state == State.WORKING) {
      state = State.GAVE_UP;
    }
  }

  private void step(Foothold from, double value, double drift, Subproblem problem) {
    foothold = from;
    trial = problem.end(from.x, from.slope);
    double[] step = Vec.minus(trial, from.x);
    double length = problem.length(step);
    double reach = units.reach(step);
    if (!Double.isFinite(length + value)) {
      trial = from.x;
      state = State.GAVE_UP;
      return;
    }
    double[] change = Vec.times(problem.curvature.hessian, step);
    Foothold end =
        new Foothold(
            trial,
            from.loss + Vec.dot(step, Vec.plus(from.slope, 0.5, change)),
            Vec.plus(from.slope, 1, change),
            length * length);
    double goal = rules.tolerance * Math.sqrt(value);
    if (isLast(length, reach, drift, goal)) {
      foothold = end;
      state = State.CONVERGED;
      return;
    }
    double rate = Double.isNaN(previousLength) ? RATE_PER_DRIFT * drift : length / previousLength;
    previousLength = length;
    wantsHessian = renewalPays(length, reach, drift, rate, goal);
    if (third == null && next != null && rules.prediction == Prediction.BENT) {
      lookAhead(end, next, problem);
    }
  }

  private static boolean isLast(double length, double reach, double drift, double goal) {
    return length == 0
        || (reach * Math.exp(drift) <= SETTLED_REACH && length * Math.expm1(drift + reach) <= goal);
  }

  /** By the rounds that are left either way. */
  private boolean renewalPays(double length, double reach, double drift, double rate, double goal) {
    // The bound on the step's reach is loose, so the length stands for the drift that it adds.
    double added = Math.min(reach, length / RATE_PER_DRIFT / RATE_PER_DRIFT);
    double kept = Math.max(rate, RATE_PER_DRIFT * RATE_PER_DRIFT * added);
    return !(kept < SLOWEST_RATE)
        || roundsLeft(length * kept, reach * kept, drift + added, kept, goal)
            > rules.hessianCost
                + roundsLeft(length * kept, reach * kept, 0, RATE_PER_DRIFT * added * kept, goal);
  }

  private int roundsLeft(double length, double reach, double drift, double rate, double goal) {
    int left = 0;
    for (double share = 1; left < rules.rounds; share *= rate, left++) {
      if (isLast(length * share, reach * share, drift, goal)) {
        break;
      }
    }
    return left;
  }

  /**
   * The Hessian is the anchor's, so the product is along the whole way from there. That is only
   * right if the way is mostly the step.
   */
  private void lookAhead(Foothold from, Regulariser following, Subproblem problem) {
    coming = under(following, coming, problem.curvature);
    double[] anchor = wantsHessian ? from.x : problem.curvature.anchor;
    double[] end = coming.end(from.x, from.slope);
    boolean far =
        coming.length(Vec.minus(end, from.x)) > 2 * coming.length(Vec.minus(from.x, anchor));
    ahead = far ? Vec.minus(end, anchor) : null;
  }
}
