package tensorlogit.logistic;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.logistic.exact.ExactFit;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.OccurringFeatures;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.proof.Scrutiny;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.logistic.start.MethodChoice;
import tensorlogit.logistic.start.Start;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;

/** One fit, from prepared rows to a {@link Solution}: start, solve, prove, explain. */
public final class LogisticSolver {
  /** Hard data needs up to about 30 iterations. Beyond this, doubles are what holds a fit back. */
  private static final int PATIENCE = 40;

  private LogisticSolver() {}

  /**
   * Fits the model.
   *
   * @param prepared must have rows
   * @param listener hears each iteration
   * @throws IllegalArgumentException if the method cannot take this problem
   */
  public static Solution solve(
      PreparedData prepared, ModelSpec model, SolverSpec spec, FitListener listener) {
    DataSummary data = prepared.summary();
    Optional<OccurringFeatures> occurring = OccurringFeatures.of(data, model);
    if (occurring.isPresent()) {
      return new CompactFit(occurring.get()).solve(prepared, model, spec, listener);
    }
    int[] present =
        IntStream.range(0, data.labels()).filter(k -> data.classWeight(k) > 0).toArray();
    if (present.length == 1 && model.fitIntercept() && model.bounds() == null && !spec.firth()) {
      return constant(present[0], data, model, spec);
    }
    Optional<Solution> wide = WideFit.solve(prepared, model, spec, listener);
    if (wide.isPresent()) {
      return wide.get();
    }
    LogisticObjective objective = LogisticObjective.of(prepared, model, spec.kernel());
    return spec.firth()
        ? FirthFit.solve(objective, spec, listener)
        : solveLikelihood(objective, spec, listener);
  }

  /** With one label, an infinite intercept is the whole answer, as in MLlib. */
  private static Solution constant(int label, DataSummary data, ModelSpec model, SolverSpec spec) {
    double[][] coefficients = new double[model.coefficientSets()][data.features() + 1];
    coefficients[model.multinomial() ? label : 0][data.features()] =
        model.multinomial() || label == 1 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    return new Solution(
        Status.CONVERGED,
        new Solution.Ran(spec.method().label(), 0, Map.of()),
        coefficients,
        List.of(new TracePoint(0, 0, 0, 0, 0, 0, 0)),
        OptionalDouble.of(0),
        new Solution.Findings(0, false, List.of(), List.of(), false),
        new Solution.Likelihood(0, 0, OptionalInt.empty()),
        Optional.empty());
  }

  private static Solution solveLikelihood(
      LogisticObjective objective, SolverSpec spec, FitListener listener) {
    MethodChoice choice = MethodChoice.of(objective, spec);
    boolean canFinishExactly = objective.dimension() <= ExactFit.MOST_COEFFICIENTS;
    boolean impatient = canFinishExactly && choice.kind().isNewtonLike();
    int limit = spec.maxIterations().orElse(choice.defaultIterations());
    FitTrace trace =
        new FitTrace(objective, impatient ? Math.min(PATIENCE, limit) : limit, listener);

    Start start = Start.of(objective, spec, choice);
    Search.Outcome outcome = new Search(start, spec, choice, trace).run();
    Scrutiny scrutiny = new Scrutiny(objective);
    Explanation explanation = new Explanation(start, outcome, spec, scrutiny);
    if (!explanation.isBeyondDoubt()
        && canFinishExactly
        && (outcome.status() != Status.ITERATION_LIMIT || trace.iterations() < limit)) {
      return new ExactFinish(objective, spec, choice, trace).from(outcome.x(), scrutiny.typical());
    }
    return explanation.solution(choice, trace);
  }
}
