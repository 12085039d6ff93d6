package tensorlogit.logistic.proof;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.DualPass;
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
 * @param provesExistence whether α is so far inside its limits that an optimum must exist
 */
public record Certificate(
    double[] answer, double loss, double[] step, OptionalDouble bound, boolean provesExistence) {

  /** The intercepts' Hessian costs a product a row for each pair of classes. */
  private static final int MOST_INTERCEPTS = 200;

  /**
   * From a Hessian, in one light pass.
   *
   * @param polish whether the answer is the end of the Newton step, and not x
   */
  public static Certificate from(
      LogisticObjective objective, double[] x, SummedHessian anchor, boolean polish) {
    Design design = objective.design();
    QuadraticModel model =
        new QuadraticModel(objective.hessian(anchor), design.regulariser.penalty());
    double[] step = model.step(x, objective.evaluate(x, 1).gradient(), 1);
    double[] answer = polish ? design.regulariser.penalty().clamp(Vec.plus(x, 1, step)) : x;
    // The sampled rows stand for all the others, and so take their share of the change too.
    double spread = anchor.stride() == 1 ? 1 : design.data.weight() / anchor.weight();
    Sums sums = run(objective, x, anchor.point(), Vec.times(spread, step), anchor.stride(), answer);
    return judge(objective, sums, step, answer, !model.isSingular());
  }

  /** For penalised fits without a Hessian: the step moves the intercepts alone. */
  public static Optional<Certificate> withoutHessian(LogisticObjective objective, double[] x) {
    Design design = objective.design();
    if (!design.spec.isPenalised() || design.outputs() > MOST_INTERCEPTS) {
      return Optional.empty();
    }
    int[] intercepts = IntStream.range(0, x.length).filter(design::isIntercept).toArray();
    double[] step = new double[x.length];
    if (intercepts.length > 0) {
      Sums sums = objective.run(new InterceptPass(objective.view(), design.forKernels(x)));
      double[] slope = Vec.select(objective.evaluate(x, 1).gradient(), intercepts);
      double[] move = Cholesky.of(sums.vectors()).solve(Vec.times(-sums.weight(), slope));
      step = Vec.spread(move, intercepts, x.length);
    }
    return Optional.of(judge(objective, run(objective, x, x, step, 1, x), step, x, false));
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

  private static Certificate judge(
      LogisticObjective objective, Sums sums, double[] step, double[] answer, boolean regular) {
    double loss = sums.scalars()[DualPass.LOSS] / sums.weight();
    double divergence = sums.scalars()[DualPass.DIVERGENCE] / sums.weight();
    double gap =
        sums.scalars()[DualPass.INFEASIBLE] > 0
            ? Double.POSITIVE_INFINITY
            : new DualityGap(
                    objective.design(), answer, loss + objective.regulariser().value(answer))
                .of(loss, divergence, objective.design().vector(sums));
    boolean found = Double.isFinite(gap);
    return new Certificate(
        answer,
        loss,
        step,
        found ? OptionalDouble.of(gap) : OptionalDouble.empty(),
        found && regular && sums.scalars()[DualPass.FALLING] == 0);
  }
}
