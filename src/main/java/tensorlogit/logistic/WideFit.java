package tensorlogit.logistic;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.kernel.wide.GatheredRows;
import tensorlogit.linalg.Subspace;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.exact.ExactFit;
import tensorlogit.logistic.problem.CostModel;
import tensorlogit.logistic.problem.CountingRunner;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.MeanLoss;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.Preconditions;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.logistic.start.MethodChoice;
import tensorlogit.logistic.wide.DualStart;
import tensorlogit.logistic.wide.Finish;
import tensorlogit.logistic.wide.WideCosts;
import tensorlogit.logistic.wide.WideObjective;
import tensorlogit.logistic.wide.WideSeparation;
import tensorlogit.optimize.Iterate;
import tensorlogit.optimize.Optimum;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.inexact.InexactTensor;

/** A fit without a dense Hessian: set separated rows aside, solve until a proof holds, explain. */
final class WideFit {
  /** Usual data needs 5 to 15. A far cell adds about one for each of its powers of ten. */
  private static final int ITERATIONS = 300;

  /** A standardised coefficient above this has terms that cancel, and the sums lose digits. */
  private static final double FAR = 1e3;

  private final SolverSpec spec;
  private final Design design;
  private final WideCosts costs;
  private final LogisticObjective whole;
  private final boolean gathered;
  private final Map<String, Serializable> details = new LinkedHashMap<>();
  private final List<WideSeparation> separations = new ArrayList<>();

  private WideFit(PassRunner rows, WideCosts costs, SolverSpec spec) {
    this.spec = spec;
    this.costs = costs;
    design = costs.design();
    CountingRunner counted = new CountingRunner(rows);
    Optional<PassRunner> near =
        costs.gathers()
                && design.data.bytes() <= spec.driverRowBytes()
                && spec.maxIterations().orElse(1) > 0
            ? GatheredRows.of(counted, design.data.bytes(), costs.slices())
            : Optional.empty();
    gathered = near.isPresent();
    whole =
        LogisticObjective.of(
            new MeanLoss(design, design.view, near.map(counted::goingOnWith).orElse(counted)));
  }

  /**
   * Empty if the fit should have a dense Hessian.
   *
   * @throws IllegalArgumentException if memory allows neither route
   */
  static Optional<Solution> solve(
      PreparedData data, ModelSpec model, SolverSpec spec, FitListener listener) {
    Design design = Design.sparse(data.summary(), model, spec.kernel());
    CostModel dense = new CostModel(design);
    WideCosts costs = new WideCosts(design, data.rows().budget());
    Optional<String> shortage = dense.hessianFits() ? costs.denseShortage() : Optional.empty();
    if (spec.firth()
        || (spec.method() != SolverMethod.TENSOR && spec.method() != SolverMethod.LBFGS)) {
      Preconditions.require(shortage.isEmpty(), "%s", shortage.orElse(""));
      return Optional.empty();
    }
    if (dense.hessianPays() && shortage.isEmpty()) {
      return Optional.empty();
    }
    String why = "A dense Hessian of %s coefficients would be too %s.";
    return Optional.of(
        withoutHessian(
            data.rows(),
            costs,
            spec,
            shortage.orElse(
                why.formatted(dense.coefficients(), dense.hessianFits() ? "slow" : "large")),
            listener));
  }

  /** {@code why} is a sentence for the report. */
  static Solution withoutHessian(
      PassRunner rows, WideCosts costs, SolverSpec spec, String why, FitListener listener) {
    costs.requireMemory();
    WideFit fit = new WideFit(rows, costs, spec);
    if (spec.method() == SolverMethod.TENSOR) {
      fit.details.put("hessianFree", why);
    }
    return fit.run(listener);
  }

  private Solution run(FitListener listener) {
    boolean maySeparate =
        !design.spec.penalisesAll() || Arrays.stream(design.classWeights()).anyMatch(w -> w == 0);
    if (maySeparate && spec.maxIterations().orElse(1) > 0) {
      separations.addAll(WideSeparation.bySigns(whole));
    }
    LogisticObjective rest = separations.isEmpty() ? whole : last().rest();
    Finish finish = new Finish(rest, spec.tolerance());
    WideObjective function = new WideObjective(rest, costs, gathered, finish);
    MethodChoice choice =
        spec.method() == SolverMethod.LBFGS || costs.suitsLbfgs(gathered)
            ? MethodChoice.lbfgs(design)
            : new MethodChoice(
                SolverMethod.TENSOR, spec.order(), new InexactTensor(spec.order()), Map::of);
    boolean tensor = choice.kind() == SolverMethod.TENSOR;
    int limit = spec.maxIterations().orElse(tensor ? ITERATIONS : choice.defaultIterations());
    FitTrace trace = new FitTrace(whole, limit, listener);
    double[] start = start(function, tensor && gathered && !maySeparate && costs.ascends());
    Optimum run = trace.run(choice.method(), function, start, 0, at -> verdict(rest, finish, at));
    details.put("rows", gathered ? "on the driver" : "in place");
    if (tensor) {
      details.put("hessianProducts", function.products());
    }
    int order = run.last().tensorSteps() > 0 ? choice.order() : Math.min(2, choice.order());
    return explain(run, finish, trace, new Solution.Ran(choice.kind().label(), order, details));
  }

  private WideSeparation last() {
    return separations.get(separations.size() - 1);
  }

  private boolean isComplete() {
    return !separations.isEmpty() && last().complete() && !design.spec.isPenalised();
  }

  /** A given start is used unless its loss is over twice the null model's. */
  private double[] start(WideObjective function, boolean mayAscend) {
    double[][] initial = spec.initial();
    if (initial != null) {
      double[] given = whole.penalty().clamp(new ModelUnits(design).toPoint(initial));
      if (spec.maxIterations().orElse(1) == 0) {
        return given;
      }
      if (isSound(function, given, 2)) {
        return given;
      }
    }
    if (mayAscend && spec.maxIterations().orElse(1) > 0) {
      Optional<DualStart> dual = DualStart.find(whole, spec.allowedGap());
      dual.ifPresent(found -> details.put("dualSweeps", found.sweeps()));
      if (dual.isPresent() && isSound(function, dual.get().point(), 1)) {
        return dual.get().point();
      }
    }
    return whole.penalty().clamp(design.nullPoint());
  }

  /** Whether the loss at x is at most this many times the null model's. It may centre x. */
  private boolean isSound(WideObjective function, double[] x, double times) {
    function.removeShifts(x);
    return Double.isFinite(Vec.norm(x)) && function.lossAt(x) <= times * design.nullLoss();
  }

  private Optional<Status> verdict(LogisticObjective rest, Finish finish, Iterate iterate) {
    if (!design.spec.isPenalised() && !isComplete() && spec.maxIterations().orElse(1) > 0) {
      WideSeparation.complete(rest, iterate.point()).ifPresent(separations::add);
    }
    return isComplete() || finish.isReached(iterate.point())
        ? Optional.of(Status.CONVERGED)
        : Optional.empty();
  }

  private Solution explain(Optimum run, Finish finish, FitTrace trace, Solution.Ran ran) {
    double[] x = run.point();
    boolean reached = isComplete() || finish.holds(x);
    double restLoss = isComplete() ? 0 : finish.proofAt(x).loss();
    OptionalDouble bound = isComplete() ? OptionalDouble.of(0) : finish.proofAt(x).bound();
    // A later direction may move the rows of an earlier one back, but not the other way round.
    for (int level = separations.size() - 1; level >= 0; level--) {
      x = separations.get(level).follow(x);
    }
    if (!separations.isEmpty() && !WideSeparation.survivesRounding(whole, x)) {
      x = run.point();
      reached = false;
    }
    double[][] coefficients = new ModelUnits(design).toCoefficients(x, Subspace.ZERO);
    double loss =
        Vec.maxAbs(x) > FAR
            ? ExactFit.loss(whole, coefficients)
            : separations.isEmpty() ? restLoss : whole.loss().at(x);
    // Setting rows aside can only lower the infimum, so what they still lose adds to the bound.
    double left = Math.max(0, loss - restLoss) * (1 + 1e-9) + new ModelUnits(design).absentLoss();
    Status shortOf = run.status() == Status.ITERATION_LIMIT ? run.status() : Status.STALLED;
    Status done = separations.isEmpty() ? Status.CONVERGED : Status.SEPARATED;
    return new Solution(
        reached ? done : shortOf,
        ran,
        coefficients,
        trace.close(loss + whole.regulariser().value(x)),
        bound.stream().map(value -> value + left).findAny(),
        new Solution.Findings(
            separations.isEmpty() ? 0 : last().rows(),
            isComplete(),
            separations.stream()
                .flatMapToInt(WideSeparation::features)
                .sorted()
                .distinct()
                .boxed()
                .toList(),
            List.of(),
            !design.spec.penalisesAll() && bound.isEmpty()),
        new Solution.Likelihood(loss, design.nullLoss(), OptionalInt.empty()),
        Optional.empty());
  }
}
