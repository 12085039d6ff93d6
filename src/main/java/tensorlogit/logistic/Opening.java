package tensorlogit.logistic;

import java.util.Optional;
import java.util.stream.IntStream;
import tensorlogit.linalg.Vec;

/**
 * What happens before the first iteration: the search for dependent features, and the choice of a
 * start. On many rows, both use a sample where that is safe.
 *
 * @param collinearity empty if it was not looked for
 */
record Opening(double[] start, Optional<Collinearity> collinearity) {
  /** Hessians are estimated from the sample only if they cost more light passes than this. */
  private static final double COSTLY_HESSIAN = 8;

  /** Also prepares {@code objective}: its flat directions, and whether it may estimate Hessians. */
  static Opening of(LogisticObjective objective, SolverSpec spec, MethodChoice choice) {
    Design design = objective.design;
    CostModel costs = new CostModel(design);
    boolean maySample = choice.name().equals(SolverSpec.TENSOR) && !spec.firth();
    boolean iterates = spec.maxIterations().orElse(1) > 0;
    Optional<Miniature> sample =
        maySample && iterates && spec.initial() == null
            ? Miniature.of(objective)
            : Optional.empty();
    boolean usesHessians = choice.order() > 1 || spec.firth();
    boolean examine =
        costs.hessianFits()
            && (design.spec.isPenalised()
                ? spec.inference() && costs.hessianPays()
                : spec.inference() || usesHessians);

    Optional<double[][]> sampled = Optional.empty();
    int stride = maySample && costs.hessianCost() > COSTLY_HESSIAN ? costs.sampleStride() : 1;
    if (stride > 1) {
      // Without a warm start, reading all rows serves as the method's first evaluation too.
      sampled =
          Optional.of(
              sample.isEmpty()
                  ? gram(objective, stride)
                  : gram(objective.in(objective.frame.sampled(stride)), 1));
      if (seesEveryFeature(sampled.get())) {
        objective.allowRoughHessians(stride);
      }
    }
    Optional<Collinearity> collinearity = sampled.flatMap(gram -> independent(design, gram));
    if (examine && collinearity.isEmpty()) {
      collinearity =
          sample
              .flatMap(few -> independent(design, gram(few.objective(), 1)))
              .or(() -> Optional.of(Collinearity.of(design, gram(objective, 1))));
    }
    if (collinearity.isPresent() && design.spec.isMaximumLikelihood()) {
      objective.setFlat(collinearity.get().flat());
    }

    double[] plain = design.penalty.clamp(design.nullPoint());
    double[][] initial = spec.initial();
    if (initial == null) {
      return new Opening(
          sample
              .map(few -> new WarmStart(objective, few, choice.method()).from(plain))
              .orElse(plain),
          collinearity);
    }
    double[] given =
        design.penalty.clamp(objective.flat().removeFrom(new ModelUnits(design).toPoint(initial)));
    return new Opening(!iterates || isSane(objective, given, choice) ? given : plain, collinearity);
  }

  private static double[][] gram(LogisticObjective objective, int stride) {
    return objective.curvatureAt(objective.design.nullPoint(), stride).gram();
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
    if (choice.isNewtonLike()) {
      objective.evaluateRoughly(start);
    } else {
      objective.evaluate(start, 1);
    }
    return objective.loss(start) <= 2 * objective.design.nullLoss();
  }
}
