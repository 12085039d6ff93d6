package tensorlogit.logistic.proof;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.Regulariser;

/**
 * The objective at b less the dual objective at α. With s = Σ w (α - y) x, R the whole penalty and
 * R* its conjugate, it is
 *
 * <pre>Σ w KL(α ‖ p(b)) + R(b) + R*(-s) + s·b.</pre>
 *
 * <p>Each slope is known only to its rounding error. Where R* can bear that, the worst case is
 * charged; elsewhere a {@link Rebalancing} removes it.
 */
final class DualityGap {
  /** A charge for one slope's error below this share of the objective is not worth removing. */
  private static final double BEARABLE = 1e-14;

  /**
   * What was proved.
   *
   * @param estimate the same without the slopes' errors, for which a weak L1 term charges dearly
   * @param inflation see {@link Rebalancing}
   */
  record Bound(double value, double estimate, double inflation) {}

  /**
   * What a pass summed of α.
   *
   * @param thinness how many times larger than α the probabilities behind the Hessian can be
   */
  record DualPoint(double loss, double divergence, double[] s, double thinness) {}

  private final Design design;
  private final Regulariser regulariser;
  private final boolean hasFlat;
  private final DualPoint dual;
  private final double[] b;
  private final double objective;
  private final double[] errors;

  /** For each coordinate, the subgradient of R at the step's end that is nearest -s. */
  private final double[] balanced;

  /** {@code end} is where the Newton step behind α ends. */
  DualityGap(LogisticObjective f, DualPoint dual, double[] b, double[] end) {
    design = f.design();
    regulariser = f.regulariser();
    hasFlat = f.flat().dimension() > 0;
    this.dual = dual;
    this.b = b;
    objective = dual.loss + regulariser.value(b);
    // By Cauchy and Schwarz, since a residual's square is below the row's loss.
    double residuals = Math.sqrt(Math.min(1, dual.loss + dual.divergence));
    errors = new double[b.length];
    Arrays.setAll(errors, j -> Rounding.OF_SUMS * residuals * (1 + Rounding.offset(design, j)));
    balanced = new double[b.length];
    for (int j = 0; j < b.length; j++) {
      double nearest = regulariser.nearestSubgradient(j, end[j], -dual.s[j]);
      // A coefficient at 0 that ties with another has its slope at the threshold, but for rounding.
      double weight = regulariser.penalty().weight(j);
      boolean ties = end[j] == 0 && Math.abs(Math.abs(nearest) - weight) <= errors[j];
      balanced[j] = ties ? Math.copySign(weight, nearest) : nearest;
    }
  }

  /** The most by which rounding has changed the slope along a step. */
  double errorAlong(double[] step) {
    return IntStream.range(0, b.length).mapToDouble(j -> errors[j] * Math.abs(step[j])).sum();
  }

  /** The same for the curvature. */
  double curvatureError(double[] step, double[] diagonal) {
    double length =
        IntStream.range(0, b.length).mapToDouble(j -> size(j, diagonal) * Math.abs(step[j])).sum();
    return Rounding.OF_SUMS * length * length;
  }

  /** With the whole Hessian, any coordinates can be balanced. */
  Optional<Bound> of(Function<int[], Cholesky> factorOn, double[] diagonal) {
    int[] costly = IntStream.range(0, b.length).filter(this::isCostly).toArray();
    int[] smooth =
        Arrays.stream(costly).filter(j -> regulariser.penalty().weight(j) == 0).toArray();
    Optional<Bound> first = of(smooth, factorOn, diagonal);
    if (smooth.length == costly.length
        || first.filter(found -> found.value < 1e-11 * objective + found.estimate).isPresent()) {
      return first;
    }
    return Stream.concat(first.stream(), of(costly, factorOn, diagonal).stream())
        .min(Comparator.comparingDouble(Bound::value));
  }

  /** With the Hessian of some coordinates only, which include all that have no penalty. */
  Optional<Bound> among(int[] known, Function<int[], Cholesky> factorOn, double[] diagonal) {
    IntPredicate free = j -> regulariser.ridge()[j] == 0 && regulariser.penalty().weight(j) == 0;
    return of(Arrays.stream(known).filter(free.or(this::isCostly)).toArray(), factorOn, diagonal);
  }

  private boolean isCostly(int j) {
    return !(worst(j, -dual.s[j], errors[j]) - worst(j, balanced[j], 0) <= BEARABLE * objective);
  }

  /**
   * Balances the given coordinates, which are ascending.
   *
   * @param factorOn factorises the Hessian over some of them
   * @param diagonal a bound on the whole Hessian's
   */
  Optional<Bound> of(int[] coordinates, Function<int[], Cholesky> factorOn, double[] diagonal) {
    int[] solved =
        Arrays.stream(coordinates).filter(j -> !followsFromOtherClasses(j, coordinates)).toArray();
    return Rebalancing.of(
            factorOn.apply(solved),
            Arrays.stream(solved).mapToDouble(j -> size(j, diagonal)).toArray(),
            Arrays.stream(solved).mapToDouble(j -> dual.s[j] + balanced[j]).toArray(),
            Vec.select(errors, solved),
            Arrays.stream(solved).mapToDouble(j -> Rounding.range(design, j)).toArray())
        .filter(step -> dual.thinness * step.reach() < 0.5)
        .map(step -> bound(coordinates, step, diagonal))
        .filter(bound -> Double.isFinite(bound.value));
  }

  /** Under a softmax a column's slopes add up to exactly 0, so the others can settle class 0's. */
  private boolean followsFromOtherClasses(int j, int[] coordinates) {
    if (!design.spec.multinomial()
        || (hasFlat && regulariser.penalty().weight(j) == 0)
        || j >= design.width()
        || regulariser.ridge()[j] > 0) {
      return false;
    }
    int[] column = IntStream.range(0, design.outputs()).map(k -> k * design.width() + j).toArray();
    double weight = regulariser.penalty().weight(j);
    return Arrays.stream(column)
            .allMatch(
                i -> Arrays.binarySearch(coordinates, i) >= 0 && Math.abs(balanced[i]) == weight)
        && Arrays.stream(column).mapToDouble(i -> Math.signum(balanced[i])).sum() == 0;
  }

  /** A column is centred only after the sum, against the intercept's, which ends its output. */
  private double size(int j, double[] diagonal) {
    int intercept = j - j % design.width() + design.width() - 1;
    return Math.sqrt(diagonal[j]) + Rounding.offset(design, j) * Math.sqrt(diagonal[intercept]);
  }

  private Bound bound(int[] coordinates, Rebalancing step, double[] diagonal) {
    double[] u = Vec.times(-1, dual.s);
    double[] doubts = new double[u.length];
    Arrays.setAll(doubts, j -> errors[j] + step.length() * Math.sqrt(diagonal[j]));
    for (int j : coordinates) {
      u[j] = balanced[j];
      doubts[j] = 0;
    }
    // The step adds its χ² to the divergence. No logarithm of a ratio of doubles exceeds 40².
    double moved = Math.sqrt(dual.thinness) * step.length();
    double gap = total(u, doubts);
    gap += moved * (moved + 80 * Math.sqrt(gap));
    double blur = Rounding.blur(design, b);
    return new Bound(
        Rounding.widen(gap, blur, objective) + Rounding.ofObjective(objective),
        Rounding.widen(total(u, new double[u.length]), blur, objective),
        step.inflation());
  }

  private double total(double[] u, double[] doubts) {
    // Under a pure L1 term, α can be drawn towards y until it is feasible. KL is convex in α, and
    // at α = y it is the loss.
    double share = 1;
    for (int j = 0; j < b.length; j++) {
      double weight = regulariser.penalty().weight(j);
      if (weight > 0 && Double.isInfinite(worst(j, u[j], doubts[j]))) {
        share = Math.min(share, (1 - 1e-15) * weight / (Math.abs(u[j]) + doubts[j]));
      }
    }
    double gap = share * dual.divergence + (1 - share) * dual.loss;
    for (int j = 0; j < b.length; j++) {
      gap += worst(j, share * u[j], share * doubts[j]);
    }
    return gap;
  }

  /** The conjugate is convex, so over an interval it is greatest at an end. */
  private double worst(int j, double u, double doubt) {
    return Math.max(
        regulariser.conjugateGap(j, b[j], u - doubt), regulariser.conjugateGap(j, b[j], u + doubt));
  }
}
