package tensorlogit.logistic.proof;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.DualPass;
import tensorlogit.kernel.pass.FreeColumnsPass;
import tensorlogit.kernel.pass.InterceptPass;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.SummedHessian;
import tensorlogit.optimize.QuadraticModel;

/**
 * A bound on the distance from the optimal objective, by weak duality.
 *
 * <p>Any probabilities α for each row give a lower bound on the optimum; see {@link DualityGap}.
 * They must balance the gradient on the unpenalised coordinates, and the probabilities after a
 * linearised Newton step do, whichever Hessian the step used. Nothing rests on that step being
 * exact, since the balance is summed anew from α.
 *
 * @param answer the point that the bound is for
 * @param loss the mean loss there
 * @param step the Newton step behind α
 * @param estimate the bound without the charges for the slopes' rounding
 * @param inflation the largest variance inflation among the coefficients that no penalty holds
 * @param provesExistence whether α is so far inside its limits that an optimum must exist
 */
public record Certificate(
    double[] answer,
    double loss,
    double[] step,
    OptionalDouble bound,
    double estimate,
    double inflation,
    boolean provesExistence) {

  /** The Hessian of the balanced coordinates costs a product a row for each pair of them. */
  public static final int MOST_BALANCED = 200;

  /**
   * From a Hessian, in one light pass, unless a {@link GradientProof} will do.
   *
   * @param polish whether the answer is the end of the Newton step, and not x. It needs a Hessian
   *     of all rows.
   */
  public static Certificate from(
      LogisticObjective objective, double[] x, SummedHessian anchor, boolean polish) {
    Design design = objective.design();
    double[][] hessian = objective.hessian(anchor);
    double[] gradient = objective.evaluate(x, 1).gradient();
    // Without corners, one factor serves both the step and the proof.
    Optional<Cholesky> factor =
        objective.penalty().isZero() ? Optional.of(Cholesky.of(hessian)) : Optional.empty();
    double[] step =
        factor
            .map(found -> Vec.times(-1, found.solve(gradient)))
            .orElseGet(() -> new QuadraticModel(hessian, objective.penalty()).step(x, gradient, 1));
    Function<int[], Cholesky> factorOn =
        some ->
            factor
                .filter(found -> some.length == x.length)
                .orElseGet(() -> Cholesky.of(Vec.select(hessian, some)));
    double[] diagonal = IntStream.range(0, x.length).mapToDouble(j -> hessian[j][j]).toArray();
    double[] end = objective.penalty().clamp(Vec.plus(x, 1, step));
    if (polish && objective.view().exclusions().isEmpty()) {
      Optional<Certificate> free =
          new GradientProof(objective, x, anchor.point(), hessian).of(end, factorOn, diagonal);
      if (free.isPresent()) {
        return free.get();
      }
    }
    double[] answer = polish ? end : x;
    // The sampled rows stand for all the others, and so take their share of the change too.
    double spread = anchor.stride() == 1 ? 1 : design.data.weight() / anchor.weight();
    Sums sums = run(objective, x, anchor.point(), Vec.times(spread, step), anchor.stride(), answer);
    return judge(
        sums,
        step,
        answer,
        gapOf(objective, sums, spread, answer, end).flatMap(gap -> gap.of(factorOn, diagonal)));
  }

  /**
   * For penalised fits without a Hessian: the step moves only the coordinates without a penalty.
   */
  public static Optional<Certificate> withoutHessian(LogisticObjective objective, double[] x) {
    return withoutHessian(objective, x, objective.design().unpenalised());
  }

  /**
   * The same, with a step in these coordinates of each output.
   *
   * @param places ascending: those without a penalty, and any whose penalty is too weak to bear the
   *     rounding of their slopes
   */
  public static Optional<Certificate> withoutHessian(
      LogisticObjective objective, double[] x, int[] places) {
    Design design = objective.design();
    if (!design.spec.isPenalised()
        || (long) design.outputs() * Math.max(1, places.length) > MOST_BALANCED) {
      return Optional.empty();
    }
    int[] free =
        IntStream.range(0, design.outputs())
            .flatMap(k -> Arrays.stream(places).map(a -> k * design.width() + a))
            .toArray();
    double[] step = new double[x.length];
    double[][] hessian = new double[0][];
    // Each coordinate has a mean square of 1 at most, and no curvature exceeds 1/4.
    double[] diagonal = Arrays.stream(x).map(any -> 0.25).toArray();
    if (free.length > 0) {
      hessian = hessianOn(objective, x, places);
      for (int i = 0; i < free.length; i++) {
        hessian[i][i] += objective.regulariser().ridge()[free[i]];
        diagonal[free[i]] += objective.regulariser().ridge()[free[i]];
      }
      double[] slope = Vec.select(objective.evaluate(x, 1).gradient(), free);
      double[] moved =
          new QuadraticModel(hessian, objective.regulariser().penaltyOn(free))
              .step(Vec.select(x, free), slope, 1);
      step = Vec.spread(moved, free, x.length);
    }
    Sums sums = run(objective, x, x, step, 1, x);
    double[][] ofFree = hessian;
    Function<int[], Cholesky> factorOn =
        some ->
            Cholesky.of(
                Vec.select(
                    ofFree, Arrays.stream(some).map(j -> Arrays.binarySearch(free, j)).toArray()));
    Optional<DualityGap> gap =
        gapOf(objective, sums, 1, x, objective.penalty().clamp(Vec.plus(x, 1, step)));
    return Optional.of(
        judge(sums, step, x, gap.flatMap(found -> found.among(free, factorOn, diagonal))));
  }

  /** Over these coordinates of each output. */
  private static double[][] hessianOn(LogisticObjective objective, double[] x, int[] places) {
    Design design = objective.design();
    double[][] point = design.forKernels(x);
    Sums sums =
        objective.run(
            design.isIntercept(places[0])
                ? new InterceptPass(objective.view(), point)
                : new FreeColumnsPass(
                    objective.view(),
                    point,
                    Arrays.stream(places).map(a -> design.columns[a]).toArray()));
    double[][] hessian = sums.vectors();
    double[] units = new double[hessian.length];
    Arrays.setAll(units, i -> 1 / design.scales[places[i % places.length]]);
    Arrays.setAll(
        hessian, i -> Vec.times(units[i] / sums.weight(), Vec.timesEach(units, hessian[i])));
    return hessian;
  }

  private static Sums run(
      LogisticObjective objective,
      double[] x,
      double[] anchor,
      double[] step,
      int stride,
      double[] answer) {
    Design design = objective.design();
    double[][] point = design.forKernels(x);
    return objective.run(
        new DualPass(
            objective.view(),
            point,
            Arrays.equals(anchor, x) ? point : design.forKernels(anchor),
            design.forKernels(step),
            stride,
            Arrays.equals(answer, x) ? point : design.forKernels(answer)));
  }

  /** Empty if α holds something that is no probability. */
  private static Optional<DualityGap> gapOf(
      LogisticObjective objective, Sums sums, double spread, double[] answer, double[] end) {
    DualityGap.DualPoint dual =
        new DualityGap.DualPoint(
            sums.scalars()[DualPass.LOSS] / sums.weight(),
            sums.scalars()[DualPass.DIVERGENCE] / sums.weight(),
            objective.design().vector(sums),
            spread * Math.max(2, sums.maxima()[DualPass.THINNESS]));
    return sums.scalars()[DualPass.INFEASIBLE] > 0
        ? Optional.empty()
        : Optional.of(new DualityGap(objective, dual, answer, end));
  }

  private static Certificate judge(
      Sums sums, double[] step, double[] answer, Optional<DualityGap.Bound> gap) {
    return new Certificate(
        answer,
        sums.scalars()[DualPass.LOSS] / sums.weight(),
        step,
        gap.stream().mapToDouble(DualityGap.Bound::value).findAny(),
        gap.map(DualityGap.Bound::estimate).orElse(Double.POSITIVE_INFINITY),
        gap.map(DualityGap.Bound::inflation).orElse(Double.POSITIVE_INFINITY),
        gap.isPresent() && sums.scalars()[DualPass.FALLING] == 0);
  }
}
