package tensorlogit.logistic;

import java.util.Optional;
import java.util.stream.IntStream;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Minimizer;
import tensorlogit.optimize.Optimum;

/**
 * What happens before the first iteration: the search for dependent features, and the choice of a
 * start. On many rows, both use a sample where that is safe.
 *
 * @param collinearity empty if it was not looked for
 */
record Opening(double[] start, Optional<Collinearity> collinearity) {
  /** A fit to a sample repays its passes only if they are this much cheaper than full ones. */
  private static final int WARM_STRIDE = 6;

  /** Hessians are estimated from the sample only if they cost more light passes than this. */
  private static final double COSTLY_HESSIAN = 8;

  /** The prior's standard deviation, in log-odds, for the effect of a feature over its range. */
  private static final double PRIOR = 7;

  /** Also prepares {@code objective}: its flat directions, and whether it may estimate Hessians. */
  static Opening of(LogisticObjective objective, SolverSpec spec, MethodChoice choice) {
    Design design = objective.design;
    CostModel costs = new CostModel(design);
    int stride =
        choice.name().equals(SolverSpec.TENSOR) && !spec.firth() ? costs.sampleStride() : 1;
    boolean warm =
        stride > 1
            && costs.warmStride() >= WARM_STRIDE
            && spec.initial() == null
            && spec.maxIterations().orElse(1) > 0;
    boolean rough = stride > 1 && costs.hessianCost() > COSTLY_HESSIAN;
    boolean usesHessians = choice.order() > 1 || spec.firth();
    boolean examine =
        costs.hessianFits()
            && (design.spec.isPenalised()
                ? spec.inference() && costs.hessianPays()
                : spec.inference() || usesHessians);

    LogisticObjective sample =
        warm ? objective.in(objective.frame.sampled(costs.warmStride())) : objective;
    Optional<Collinearity> collinearity = Optional.empty();
    if (rough || (warm && examine)) {
      double[][] gram = sample.curvatureAt(design.nullPoint(), warm ? 1 : stride).gram();
      // Features that are independent in a sample are so in all rows.
      collinearity =
          Optional.of(Collinearity.of(design, gram)).filter(c -> c.dependencies().isEmpty());
      if (rough && seesEveryFeature(gram)) {
        objective.allowRoughHessians(stride);
      }
    }
    if (examine && collinearity.isEmpty()) {
      collinearity =
          Optional.of(Collinearity.of(design, objective.curvatureAt(design.nullPoint(), 1).gram()));
    }
    if (collinearity.isPresent() && design.spec.isMaximumLikelihood()) {
      objective.setFlat(collinearity.get().flat());
    }

    double[] plain = design.penalty.clamp(design.nullPoint());
    double[] start =
        spec.initial() == null ? plain : new ModelUnits(design).toPoint(spec.initial());
    if (warm) {
      start = fitSample(sample, choice, plain);
    }
    start = design.penalty.clamp(objective.flat().removeFrom(start));
    boolean doubtful = warm || (spec.initial() != null && spec.maxIterations().orElse(1) > 0);
    if (doubtful && !isSane(objective, start, choice, warm ? 1 : 2)) {
      start = plain;
    }
    // Removing nothing but rounding must not hide that the first Hessian is already known.
    return new Opening(spec.initial() == null && !warm ? plain : start, collinearity);
  }

  /** Whether the sample gives each feature about the mean square of 1 that it has in all rows. */
  private static boolean seesEveryFeature(double[][] gram) {
    return IntStream.range(0, gram.length).allMatch(a -> gram[a][a] > 0.5 && gram[a][a] < 2);
  }

  /**
   * A sample has few rows of a rare feature, or none, and would fit them perfectly. A weak prior on
   * every effect prevents that, and gives the sample an optimum whatever its rows.
   */
  private static double[] fitSample(LogisticObjective sample, MethodChoice choice, double[] start) {
    Design design = sample.design;
    double rows = (double) design.data.rows() / sample.frame.stride();
    double[] prior = new double[start.length];
    for (int i = 0; i < prior.length; i++) {
      int a = i % design.width();
      int j = design.columns[a];
      double range =
          design.isIntercept(i)
              ? 0
              : (design.data.greatest(j) - design.data.least(j)) / design.scales[a];
      prior[i] = Math.min(range * range, rows) / (PRIOR * PRIOR * rows);
    }
    sample.addRidge(prior);
    // The sample's optimum is itself off by a squared decrement of about dimension / rows.
    Optimum optimum =
        new Minimizer()
            .withMaxIterations(8)
            .withTolerance(Math.sqrt(design.dimension() / rows / 2))
            .minimize(choice.method(), sample, start);
    return optimum.point();
  }

  /**
   * Whether a start's loss is within a factor of the null model's. The test costs no pass, because
   * the method's own first evaluation is the same.
   */
  private static boolean isSane(
      LogisticObjective objective, double[] start, MethodChoice choice, double factor) {
    if (!Double.isFinite(Vec.norm(start))) {
      return false;
    }
    if (choice.isNewtonLike()) {
      objective.evaluateRoughly(start);
    } else {
      objective.evaluate(start, 1);
    }
    return objective.loss(start) <= factor * objective.design.nullLoss();
  }
}
