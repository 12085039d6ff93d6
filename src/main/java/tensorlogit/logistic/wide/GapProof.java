package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.InterceptPass;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.wide.BalancePass;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.Regulariser;
import tensorlogit.logistic.proof.Certificate;
import tensorlogit.optimize.Penalty;

/**
 * A bound on the gap by weak duality, with no Hessian but the intercepts'. For any probabilities α,
 * with s = Σ w (α - y) x and R the regulariser, the gap at b is at most
 *
 * <pre>Σ w KL(α ‖ p(b)) + R(b) + R*(-s) + s·b.</pre>
 *
 * <p>That is finite only if s is exactly 0 on a free intercept, and within the weight of a pure L1
 * term. The α that was summed misses both by a little, so the bound is for another that is shown to
 * exist: {@link ClassFlows} finds an ε such that handing back at most that share of each rival's
 * probability balances the intercepts, and then all of α is drawn towards y as far as the L1 terms
 * need. Each s is taken at its worst within its rounding and that ε. Nothing is assumed about where
 * the optimum lies.
 *
 * @param loss the mean loss at b
 * @param imbalance the largest share of a coordinate's Σ w |α - y| |x| that its slope leaves over
 */
public record GapProof(double loss, OptionalDouble bound, double imbalance) {
  /** The rounding allowed for in the objective itself, as a share of it. */
  private static final double OBJECTIVE_ROUNDING = 2e-14;

  /** The intercepts' Hessian costs a product a row for each pair of classes. */
  private static final int MOST_INTERCEPTS = 1000;

  /**
   * An intercept that presses less on its bound, as a share of its rows' pulls, is balanced too.
   */
  private static final double CLEAR_PRESSURE = 1e-12;

  /**
   * In two light passes, and two more if a few features keep the bound above {@code enough}. Only a
   * column that is never zero may have a centre.
   */
  public static GapProof at(LogisticObjective objective, double[] b, double enough) {
    Design design = objective.design();
    Regulariser regulariser = objective.regulariser();
    double[][] point = design.forKernels(b);
    int hubs = Math.min(ClassFlows.MOST_HUBS, design.view.classes());
    double[] shift = shift(objective, b, point);
    Sums sums = objective.run(new BalancePass(objective.view(), point, shift, hubs)).sums();
    double[] s = design.vector(sums.vectors(), 0, sums.weight());
    double[] size = design.vector(sums.vectors(), design.outputs(), sums.weight());
    double loss = sums.scalars()[BalancePass.LOSS] / sums.weight();

    boolean[] balanced = new boolean[design.outputs()];
    double[] excess = new double[design.outputs()];
    for (int k = 0; k < balanced.length && design.spec.fitIntercept(); k++) {
      int j = (k + 1) * design.width() - 1;
      balanced[k] =
          Math.abs(s[j]) <= CLEAR_PRESSURE * size[j]
              || !isHeld(regulariser.penalty(), j, b[j], s[j]);
      excess[k] = (Math.abs(s[j]) + BalancePass.ROUNDING * size[j]) * sums.weight();
    }
    double epsilon = new ClassFlows(sums, hubs).share(design.view, balanced, excess);

    double[] doubt = Vec.times(epsilon + BalancePass.ROUNDING, size);
    double imbalance = 0;
    for (int j = 0; j < b.length; j++) {
      double left = regulariser.penalty().steepest(j, b[j], s[j] + regulariser.ridge()[j] * b[j]);
      imbalance = left == 0 ? imbalance : Math.max(imbalance, Math.abs(left) / size[j]);
    }
    for (int k = 0; k < balanced.length; k++) {
      if (balanced[k]) {
        s[(k + 1) * design.width() - 1] = 0;
        doubt[(k + 1) * design.width() - 1] = 0;
      }
    }
    double divergence = sums.scalars()[BalancePass.DIVERGENCE] / sums.weight();
    // Handing back a share ε of some rivals costs at most ε of the loss, as KL is convex in α.
    double gap =
        gap(regulariser, b, s, doubt, loss)
            + divergence
            + uncentring(design, point, excess, sums.weight())
            + epsilon * (loss + divergence)
            + OBJECTIVE_ROUNDING * (loss + regulariser.value(b));
    boolean found = epsilon < 1 && Double.isFinite(gap) && !design.spec.isPartlyPenalised();
    DoubleStream bounds = found ? DoubleStream.of(gap) : DoubleStream.empty();
    if (design.spec.isPenalised() && !(found && gap <= enough)) {
      // A free or all but free feature's slope must vanish as an intercept's does, which only their
      // Hessian can show.
      int[] places = new WeakFeatures(objective, s, loss, enough).places(doubt);
      if (places.length > 0 && !design.isIntercept(places[0])) {
        bounds =
            DoubleStream.concat(
                bounds,
                Certificate.withoutHessian(objective, b, places).stream()
                    .flatMapToDouble(certificate -> certificate.bound().stream()));
      }
    }
    return new GapProof(loss, bounds.min(), imbalance);
  }

  /** What it may cost that the model's intercepts, less the centres' share, are rounded. */
  private static double uncentring(
      Design design, double[][] point, double[] excess, double weight) {
    double[] centre = design.view.centre();
    double cost = 0;
    for (int k = 0; k < point.length; k++) {
      double size = 0;
      int terms = 1;
      for (int j = 0; j < centre.length; j++) {
        size += Math.abs(centre[j] * point[k][j]);
        terms += centre[j] == 0 ? 0 : 1;
      }
      double error = Math.ulp(size) * terms;
      cost += error * (excess[k] / weight + error);
    }
    return cost;
  }

  /**
   * What the bound would be if the unpenalised coordinates were in balance, from the gradient
   * alone.
   */
  public static double estimate(LogisticObjective objective, double[] b) {
    Design design = objective.design();
    Regulariser regulariser = objective.regulariser();
    double[] s = objective.loss().gradientAt(b).clone();
    double loss = objective.loss().at(b);
    double gap = 0;
    for (int a : design.unpenalised()) {
      for (int j = a; j < b.length; j += design.width()) {
        if (!isHeld(regulariser.penalty(), j, b[j], s[j])) {
          gap += s[j] == 0 ? 0 : s[j] * s[j] * design.outputs() / loss;
          s[j] = 0;
        }
      }
    }
    return gap + gap(regulariser, b, s, new double[b.length], loss);
  }

  /** Whether the slope presses a coordinate against its bound. */
  private static boolean isHeld(Penalty penalty, int j, double b, double slope) {
    return (b == penalty.lower(j) && slope > 0) || (b == penalty.upper(j) && slope < 0);
  }

  /** Newton's step in the intercepts alone, which leaves them in balance but for rounding. */
  private static double[] shift(LogisticObjective objective, double[] b, double[][] point) {
    Design design = objective.design();
    int outputs = design.outputs();
    if (!design.spec.fitIntercept() || !design.spec.isPenalised() || outputs > MOST_INTERCEPTS) {
      return new double[outputs];
    }
    double[] gradient = objective.loss().gradientAt(b);
    double[] slope = new double[outputs];
    Arrays.setAll(slope, k -> gradient[(k + 1) * design.width() - 1]);
    int[] free =
        IntStream.range(0, outputs)
            .filter(
                k -> {
                  int j = (k + 1) * design.width() - 1;
                  return !isHeld(objective.penalty(), j, b[j], slope[k]);
                })
            .toArray();
    // A shift of all classes changes nothing, so one of them stays.
    free =
        design.spec.multinomial() && free.length == outputs
            ? Arrays.copyOf(free, outputs - 1)
            : free;
    Sums sums = objective.run(new InterceptPass(objective.view(), point));
    double[] move =
        Cholesky.of(Vec.select(sums.vectors(), free))
            .solve(Vec.times(-sums.weight(), Vec.select(slope, free)));
    double longest = Vec.maxAbs(move);
    return Double.isFinite(longest)
        ? Vec.spread(Vec.times(Math.min(1, 0.25 / longest), move), free, outputs)
        : new double[outputs];
  }

  /** All but the divergence, for the worst slopes within {@code doubt} of s. */
  private static double gap(
      Regulariser regulariser, double[] b, double[] s, double[] doubt, double loss) {
    Penalty penalty = regulariser.penalty();
    double share = 1;
    for (int j = 0; j < b.length && !penalty.isZero(); j++) {
      share = Math.min(share, feasibleShare(regulariser, j, s[j], doubt[j]));
    }
    double gap = 0;
    for (int j = 0; j < b.length; j++) {
      gap += term(regulariser, j, b[j], share * s[j], share * doubt[j]);
    }
    // KL is convex in α, and at α = y it is the loss.
    return gap * (1 + 1e-9) + (1 - share) * loss;
  }

  /** How much of a slope stays within the weight of a pure L1 term. */
  private static double feasibleShare(Regulariser regulariser, int j, double s, double doubt) {
    Penalty penalty = regulariser.penalty();
    if (regulariser.ridge()[j] > 0 || penalty.weight(j) == 0) {
      return 1;
    }
    double rising = Double.isInfinite(penalty.upper(j)) ? doubt - s : 0;
    double falling = Double.isInfinite(penalty.lower(j)) ? doubt + s : 0;
    double steepest = Math.max(rising, falling);
    double bearable = penalty.weight(j) * (1 - 0x1p-50);
    return steepest > bearable ? bearable / steepest : 1;
  }

  private static double term(Regulariser regulariser, int j, double b, double s, double doubt) {
    if (b == 0 && Math.abs(s) + doubt <= regulariser.penalty().weight(j)) {
      return 0;
    }
    double one = regulariser.conjugateGap(j, b, -(s + doubt));
    return doubt == 0 ? one : Math.max(one, regulariser.conjugateGap(j, b, -(s - doubt)));
  }
}
