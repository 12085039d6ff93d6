package tensorlogit.logistic.start;

import java.util.Optional;
import java.util.stream.IntStream;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.CostModel;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.proof.Collinearity;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;

/**
 * What happens before the first iteration: the search for dependent features, and the choice of a
 * start. On many rows, both use a sample where that is safe.
 *
 * @param objective knows its flat directions, and whether it may estimate Hessians
 * @param collinearity empty if it was not looked for
 */
public record Start(
    LogisticObjective objective, double[] point, Optional<Collinearity> collinearity) {
  /** Hessians are estimated from the sample only if they cost more light passes than this. */
  private static final double COSTLY_HESSIAN = 8;

  public static Start of(LogisticObjective given, SolverSpec spec, MethodChoice choice) {
    LogisticObjective objective = given;
    Design design = objective.design();
    CostModel costs = new CostModel(design);
    boolean maySample = choice.kind() == SolverMethod.TENSOR && !spec.firth();
    boolean iterates = spec.maxIterations().orElse(1) > 0;
    Optional<SampleObjective> sample =
        maySample && iterates && spec.initial() == null
            ? SampleObjective.of(objective)
            : Optional.empty();
    boolean usesHessians = choice.order() > 1 || spec.firth();
    boolean examine =
        costs.hessianFits()
            && (design.spec.penalisesAll()
                ? spec.inference() && costs.hessianPays()
                : spec.inference() || usesHessians || costs.hessianCost() < COSTLY_HESSIAN);

    Optional<double[][]> sampled = Optional.empty();
    int stride = maySample && costs.hessianCost() > COSTLY_HESSIAN ? costs.sampleStride() : 1;
    if (stride > 1) {
      // Without a warm start, reading all rows serves as the method's first evaluation too.
      sampled =
          Optional.of(
              sample.isEmpty()
                  ? gram(objective, stride)
                  : gram(objective.in(objective.view().sampled(stride)), 1));
      if (seesEveryFeature(sampled.get())) {
        objective = objective.withRoughHessians(stride);
      }
    }
    Optional<Collinearity> collinearity = sampled.flatMap(gram -> independent(design, gram));
    if (examine && collinearity.isEmpty()) {
      collinearity =
          sample
              .flatMap(few -> independent(design, gram(few.objective(), 1)))
              .or(() -> Optional.of(Collinearity.of(design, gram(given, 1))));
    }
    if (collinearity.isPresent() && design.spec.bounds() == null && !design.spec.penalisesAll()) {
      objective = objective.withFlat(collinearity.get().flat());
    }

    return new Start(objective, point(objective, spec, choice, sample), collinearity);
  }

  private static double[] point(
      LogisticObjective objective,
      SolverSpec spec,
      MethodChoice choice,
      Optional<SampleObjective> sample) {
    double[] plain = objective.penalty().clamp(objective.design().nullPoint());
    double[][] initial = spec.initial();
    if (initial == null) {
      return sample
          .map(few -> new WarmStart(objective, few, choice.method()).from(plain))
          .orElse(plain);
    }
    double[] given = new ModelUnits(objective.design()).toPoint(initial);
    given = objective.penalty().clamp(objective.flat().removeFrom(given));
    return spec.maxIterations().orElse(1) == 0 || isSane(objective, given, choice) ? given : plain;
  }

  private static double[][] gram(LogisticObjective objective, int stride) {
    return objective
        .withoutOffsets()
        .loss()
        .hessianAt(objective.design().nullPoint(), stride)
        .gram();
  }

  /** Features that are independent in a sample are so in all rows; the converse does not hold. */
  private static Optional<Collinearity> independent(Design design, double[][] sampled) {
    return Optional.of(Collinearity.of(design, sampled)).filter(c -> c.dependencies().isEmpty());
  }

  /** Whether the sample gives each feature about the mean square of 1 that it has in all rows. */
  private static boolean seesEveryFeature(double[][] gram) {
    return IntStream.range(0, gram.length).allMatch(a -> gram[a][a] > 0.5 && gram[a][a] < 2);
  }

  /**
   * Whether a start's loss is within twice the null model's. The test costs no pass, because the
   * method's own first evaluation is the same.
   */
  private static boolean isSane(LogisticObjective objective, double[] start, MethodChoice choice) {
    if (!Double.isFinite(Vec.norm(start))) {
      return false;
    }
    if (choice.kind().isNewtonLike()) {
      objective.evaluateRoughly(start);
    } else {
      objective.evaluate(start, 1);
    }
    return objective.loss().at(start) <= 2 * objective.nullLoss();
  }
}
