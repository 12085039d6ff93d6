package tensorlogit.logistic.path;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import tensorlogit.logistic.LogisticSolver;
import tensorlogit.logistic.problem.CostModel;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Penalty;

/**
 * The default path: evenly spaced in the logarithm, from the least penalty that leaves the model
 * empty. A ridge never does, so it starts where no standardised coefficient exceeds about 0.001,
 * which is glmnet's choice.
 */
final class PenaltyGrid {
  private static final double ALL_BUT_EMPTY = 1e-3;
  private static final int FEWEST_STEPS = 24;
  private static final int STEPS_PER_DECADE = 4;

  /** How far the path goes below the penalty that a slope can just overcome. */
  private static final double DECADES = 4;

  /** The same for a lasso on wide data, which below this fits ever more features to noise. */
  private static final double WIDE_DECADES = 2;

  /** A smaller slope on a free coordinate does not move the path's start noticeably. */
  private static final double BALANCED = 1e-9;

  /** The regularisers at a regParam of 1. */
  private final Design lasso;

  private final double[] ridge;

  /** The size of each slope that the bounds let act, where only what is free has been fitted. */
  private final double[] pulls;

  /**
   * The path starts this share higher, so that neither rounding nor a fit's tolerance lets a
   * feature in.
   */
  private final double hair;

  /** Runs one pass, and a fit if more than the intercepts go unpenalised, or there are offsets. */
  PenaltyGrid(Folds folds) {
    LogisticObjective objective = folds.objective(folds.count, new Candidate(1, 1));
    lasso = objective.design();
    ridge = folds.objective(folds.count, new Candidate(1, 0)).regulariser().ridge();
    Penalty penalty = lasso.regulariser.penalty();
    double[] atNull = pullsAt(objective, penalty.clamp(lasso.nullPoint()));
    if (IntStream.range(0, ridge.length).allMatch(j -> ridge[j] > 0 || atNull[j] < BALANCED)) {
      pulls = atNull;
      hair = 1e-9;
      return;
    }
    // No coordinate has a mean square above 1, and so none has a slope above 1.
    double emptying =
        IntStream.range(0, ridge.length)
            .filter(j -> penalty.weight(j) > 0)
            .mapToDouble(j -> 2 / penalty.weight(j))
            .max()
            .orElse(1);
    double[][] empty =
        LogisticSolver.solve(
                folds.rows(folds.count, folds.jobs::alone),
                new Candidate(emptying, 1).in(folds.model),
                SolverSpec.of("tensor", 3),
                point -> {})
            .coefficients();
    pulls = pullsAt(objective, penalty.clamp(new ModelUnits(lasso).toPoint(empty)));
    hair = 1e-3;
  }

  private static double[] pullsAt(LogisticObjective objective, double[] x) {
    double[] slopes = objective.evaluate(x, 1).gradient();
    Penalty box = objective.penalty();
    double[] pulls = new double[x.length];
    Arrays.setAll(
        pulls,
        j -> Math.max(x[j] < box.upper(j) ? -slopes[j] : 0, x[j] > box.lower(j) ? slopes[j] : 0));
    return pulls;
  }

  /** Falling. */
  List<Candidate> path(double elasticNet) {
    boolean sparse = elasticNet >= ALL_BUT_EMPTY;
    Penalty penalty = lasso.regulariser.penalty();
    double overcome =
        IntStream.range(0, pulls.length)
            .filter(j -> ridge[j] > 0)
            .mapToDouble(j -> pulls[j] / (sparse ? penalty.weight(j) : ridge[j]))
            .filter(ratio -> ratio > 0 && Double.isFinite(ratio))
            .max()
            .orElse(1);
    double share = Math.max(ALL_BUT_EMPTY, elasticNet);
    boolean wide = lasso.data.rows() < lasso.width() || !new CostModel(lasso).hessianFits();
    double decades = (sparse && wide ? WIDE_DECADES : DECADES) - Math.log10(share);
    int steps = Math.max(FEWEST_STEPS, (int) Math.round(STEPS_PER_DECADE * decades));

    double first = overcome / share * (1 + hair);
    return IntStream.rangeClosed(0, steps)
        .mapToObj(i -> new Candidate(first * Math.pow(10, -decades * i / steps), elasticNet))
        .toList();
  }

  /** One more decade below a candidate. */
  static List<Candidate> below(Candidate last) {
    return IntStream.rangeClosed(1, STEPS_PER_DECADE)
        .mapToObj(i -> last.regParam() * Math.pow(10, -(double) i / STEPS_PER_DECADE))
        .map(regParam -> new Candidate(regParam, last.elasticNet()))
        .toList();
  }
}
