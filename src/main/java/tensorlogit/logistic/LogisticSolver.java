package tensorlogit.logistic;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import tensorlogit.kernel.DataSummary;
import tensorlogit.kernel.Limits;
import tensorlogit.kernel.PassRunner;
import tensorlogit.linalg.Subspace;
import tensorlogit.optimize.LimitedMemory;
import tensorlogit.optimize.Optimum;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;

/** One fit, from packed rows to a {@link Solution}, wherever the rows are. */
public final class LogisticSolver {
  /** Firth's steps converge linearly, and get no last Newton step to add the final digits. */
  private static final double FIRTH_TIGHTENING = 0.01;

  private final SolverSpec spec;
  private final Design design;
  private final LogisticObjective objective;
  private final Consumer<TracePoint> listener;

  private LogisticSolver(
      PassRunner rows,
      DataSummary data,
      ModelSpec model,
      SolverSpec spec,
      Consumer<TracePoint> listener) {
    this.spec = spec;
    this.listener = listener;
    design = new Design(data, model, spec.kernel());
    objective = new LogisticObjective(design, design.frame, new CountingRunner(rows));
  }

  /**
   * Fits the model.
   *
   * @param data the summary of {@code rows}, which must not be empty
   * @param listener hears each iteration
   * @throws IllegalArgumentException if the method cannot take this problem
   */
  public static Solution solve(
      PassRunner rows,
      DataSummary data,
      ModelSpec model,
      SolverSpec spec,
      Consumer<TracePoint> listener) {
    int[] present =
        IntStream.range(0, data.labels()).filter(k -> data.classWeight(k) > 0).toArray();
    if (present.length == 1 && model.fitIntercept() && model.bounds() == null && !spec.firth()) {
      return constant(present[0], data, model, spec);
    }
    return new LogisticSolver(rows, data, model, spec, listener).solve();
  }

  /** With one label, an infinite intercept is the whole answer, as in MLlib. */
  private static Solution constant(int label, DataSummary data, ModelSpec model, SolverSpec spec) {
    double[][] coefficients = new double[model.coefficientSets()][data.features() + 1];
    coefficients[model.multinomial() ? label : 0][data.features()] =
        model.multinomial() || label == 1 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    return new Solution(
        Status.CONVERGED,
        new Solution.Ran(spec.method(), spec.order(), Map.of()),
        coefficients,
        List.of(new TracePoint(0, 0, 0, 0, 0, 0, 0)),
        OptionalDouble.of(0),
        new Solution.Findings(0, false, List.of(), List.of(), false),
        new Solution.Likelihood(0, 0, OptionalInt.empty()),
        Optional.empty());
  }

  private Solution solve() {
    return spec.firth() ? solveFirth() : solveLikelihood();
  }

  private Journal journal(MethodChoice choice) {
    int limit = spec.maxIterations().orElse(choice.defaultIterations());
    return new Journal(objective.runner, limit, new ModelUnits(design).absentPenalty(), listener);
  }

  private Solution solveLikelihood() {
    MethodChoice choice = MethodChoice.of(objective, spec);
    Journal journal = journal(choice);
    Opening opening = Opening.of(objective, spec, choice);
    Search.Outcome outcome = new Search(objective, spec, choice, journal).from(opening.start());
    List<Separation> separations = outcome.separations();
    boolean complete =
        !separations.isEmpty() && separations.get(separations.size() - 1).rest().isEmpty();
    Optional<Covariance> covariance =
        complete
            ? Optional.empty()
            : covariance(outcome.objective(), outcome.x(), outcome.status(), opening);

    double[] x = outcome.x();
    // A later direction may move the rows of an earlier one back, but not the other way round.
    for (int level = separations.size() - 1; level >= 0; level--) {
      x = separations.get(level).follow(x);
    }
    double loss = separations.isEmpty() ? outcome.loss() : objective.loss(x);
    // Setting rows aside can only lower the infimum, so what they still lose adds to the bound.
    double left = Math.max(0, loss - outcome.loss());
    Solution.Findings findings =
        new Solution.Findings(
            separations.stream().mapToLong(Separation::rows).max().orElse(0),
            complete,
            SeparatingFeatures.of(separations, objective.flat()),
            groups(opening),
            outcome.mayBeSeparated());
    return new Solution(
        outcome.status(),
        new Solution.Ran(choice.name(), choice.order(), choice.details().get()),
        coefficients(x),
        journal.close(loss + objective.penaltyValue(x)),
        outcome.bound().stream().map(bound -> bound + left * (1 + 1e-9)).findAny(),
        findings,
        likelihood(loss, opening),
        covariance);
  }

  private Solution solveFirth() {
    MethodChoice.requireHessian(design, "Firth's correction", "use regParam instead");
    FirthObjective firth = new FirthObjective(objective);
    MethodChoice choice =
        new MethodChoice(SolverSpec.LBFGS, 2, new LimitedMemory(firth::precondition), Map::of);
    Journal journal = journal(choice);
    Opening opening = Opening.of(objective, spec, choice);
    double tolerance = FIRTH_TIGHTENING * spec.tolerance();
    Optimum run =
        journal.run(
            choice.method(), firth, opening.start(), tolerance, iterate -> Optional.empty());
    Optional<Covariance> covariance = covariance(objective, run.point(), run.status(), opening);
    Solution.Likelihood likelihood = likelihood(objective.loss(run.point()), opening);
    return new Solution(
        run.status(),
        new Solution.Ran("firth", 2, Map.of()),
        coefficients(run.point()),
        journal.close(run.value()),
        OptionalDouble.empty(),
        new Solution.Findings(0, false, List.of(), groups(opening), false),
        likelihood,
        covariance);
  }

  private double[][] coefficients(double[] x) {
    ModelUnits units = new ModelUnits(design);
    Subspace flat = objective.flat();
    return units.toCoefficients(flat.dimension() == 0 ? x : units.leastNorm(x, flat));
  }

  private static List<List<Integer>> groups(Opening opening) {
    return opening.collinearity().map(Collinearity::groups).orElse(List.of());
  }

  private boolean hasRank(Opening opening) {
    return design.spec.isMaximumLikelihood() && opening.collinearity().isPresent();
  }

  private Solution.Likelihood likelihood(double loss, Opening opening) {
    int rank = design.dimension() - objective.flat().dimension();
    return new Solution.Likelihood(
        loss, design.nullLoss(), hasRank(opening) ? OptionalInt.of(rank) : OptionalInt.empty());
  }

  private Optional<Covariance> covariance(
      LogisticObjective fitted, double[] x, Status status, Opening opening) {
    // The table has lines for classes without rows too, of which there may be thousands.
    long lines = design.spec.coefficientSets() * (design.data.features() + 1L);
    return spec.inference()
            && lines <= 2L * Limits.HESSIAN
            && hasRank(opening)
            && !status.stoppedShort()
        ? Optional.of(new Covariance(fitted, x))
        : Optional.empty();
  }
}
