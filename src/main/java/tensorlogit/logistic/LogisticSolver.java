package tensorlogit.logistic;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Limits;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.logistic.inference.Covariance;
import tensorlogit.logistic.inference.FirthObjective;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.problem.OccurringFeatures;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.proof.Collinearity;
import tensorlogit.logistic.proof.SeparatingFeatures;
import tensorlogit.logistic.proof.Separation;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.logistic.start.MethodChoice;
import tensorlogit.logistic.start.Start;
import tensorlogit.optimize.LimitedMemory;
import tensorlogit.optimize.Optimum;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;

/** One fit, from prepared rows to a {@link Solution}: start, solve, prove, explain. */
public final class LogisticSolver {
  /** Firth's steps converge linearly, and get no last Newton step to add the final digits. */
  private static final double FIRTH_TIGHTENING = 0.01;

  private final SolverSpec spec;
  private final Design design;
  private final LogisticObjective objective;
  private final FitListener listener;

  private LogisticSolver(LogisticObjective objective, SolverSpec spec, FitListener listener) {
    this.objective = objective;
    this.spec = spec;
    this.listener = listener;
    design = objective.design();
  }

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
    LogisticSolver solver =
        new LogisticSolver(LogisticObjective.of(prepared, model, spec.kernel()), spec, listener);
    return spec.firth() ? solver.solveFirth() : solver.solveLikelihood();
  }

  /** With one label, an infinite intercept is the whole answer, as in MLlib. */
  private static Solution constant(int label, DataSummary data, ModelSpec model, SolverSpec spec) {
    double[][] coefficients = new double[model.coefficientSets()][data.features() + 1];
    coefficients[model.multinomial() ? label : 0][data.features()] =
        model.multinomial() || label == 1 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    return new Solution(
        Status.CONVERGED,
        new Solution.Ran(spec.method().label(), spec.order(), Map.of()),
        coefficients,
        List.of(new TracePoint(0, 0, 0, 0, 0, 0, 0)),
        OptionalDouble.of(0),
        new Solution.Findings(0, false, List.of(), List.of(), false),
        new Solution.Likelihood(0, 0, OptionalInt.empty()),
        Optional.empty());
  }

  private FitTrace trace(MethodChoice choice) {
    int limit = spec.maxIterations().orElse(choice.defaultIterations());
    return new FitTrace(objective, limit, listener);
  }

  private Solution solveLikelihood() {
    MethodChoice choice = MethodChoice.of(objective, spec);
    FitTrace trace = trace(choice);
    Start start = Start.of(objective, spec, choice);
    Search.Outcome outcome = new Search(start, spec, choice, trace).run();
    return explain(start, outcome, choice, trace);
  }

  private Solution explain(
      Start start, Search.Outcome outcome, MethodChoice choice, FitTrace trace) {
    List<Separation> separations = outcome.separations();
    boolean complete =
        !separations.isEmpty() && separations.get(separations.size() - 1).rest().isEmpty();
    Optional<Covariance> covariance =
        complete
            ? Optional.empty()
            : covariance(outcome.objective(), outcome.x(), outcome.status(), start);

    double[] x = outcome.x();
    // A later direction may move the rows of an earlier one back, but not the other way round.
    for (int level = separations.size() - 1; level >= 0; level--) {
      x = separations.get(level).follow(x);
    }
    double loss = separations.isEmpty() ? outcome.loss() : objective.loss().at(x);
    // Setting rows aside can only lower the infimum, so what they still lose adds to the bound.
    double left = Math.max(0, loss - outcome.loss());
    Solution.Findings findings =
        new Solution.Findings(
            separations.stream().mapToLong(Separation::rows).max().orElse(0),
            complete,
            SeparatingFeatures.of(separations, start.objective().flat()),
            groups(start),
            outcome.mayBeSeparated());
    return new Solution(
        outcome.status(),
        new Solution.Ran(choice.kind().label(), choice.order(), choice.details().get()),
        new ModelUnits(design).toCoefficients(x, start.objective().flat()),
        trace.close(loss + objective.regulariser().value(x)),
        outcome.bound().stream().map(bound -> bound + left * (1 + 1e-9)).findAny(),
        findings,
        likelihood(loss, start),
        covariance);
  }

  private Solution solveFirth() {
    MethodChoice.requireHessian(design, "Firth's correction", "use regParam instead");
    MethodChoice choice = new MethodChoice(SolverMethod.LBFGS, 2, new LimitedMemory(), Map::of);
    FitTrace trace = trace(choice);
    Start start = Start.of(objective, spec, choice);
    FirthObjective firth = new FirthObjective(start.objective());
    double tolerance = FIRTH_TIGHTENING * spec.tolerance();
    Optimum run =
        trace.run(
            new LimitedMemory(firth::precondition),
            firth,
            start.point(),
            tolerance,
            iterate -> Optional.empty());
    Optional<Covariance> covariance =
        covariance(start.objective(), run.point(), run.status(), start);
    Solution.Likelihood likelihood = likelihood(objective.loss().at(run.point()), start);
    return new Solution(
        run.status(),
        new Solution.Ran("firth", 2, Map.of()),
        new ModelUnits(design).toCoefficients(run.point(), start.objective().flat()),
        trace.close(run.value()),
        OptionalDouble.empty(),
        new Solution.Findings(0, false, List.of(), groups(start), false),
        likelihood,
        covariance);
  }

  private static List<List<Integer>> groups(Start start) {
    return start.collinearity().map(Collinearity::groups).orElse(List.of());
  }

  private boolean hasRank(Start start) {
    return design.spec.isMaximumLikelihood() && start.collinearity().isPresent();
  }

  private Solution.Likelihood likelihood(double loss, Start start) {
    int rank = design.dimension() - start.objective().flat().dimension();
    return new Solution.Likelihood(
        loss, design.nullLoss(), hasRank(start) ? OptionalInt.of(rank) : OptionalInt.empty());
  }

  private Optional<Covariance> covariance(
      LogisticObjective fitted, double[] x, Status status, Start start) {
    // The table has lines for classes without rows too, of which there may be thousands.
    long lines = design.spec.coefficientSets() * (design.data.features() + 1L);
    return spec.inference()
            && lines <= 2L * Limits.HESSIAN
            && hasRank(start)
            && !status.stoppedShort()
        ? Optional.of(new Covariance(fitted, x))
        : Optional.empty();
  }
}
