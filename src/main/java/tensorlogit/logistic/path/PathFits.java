package tensorlogit.logistic.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Subspace;
import tensorlogit.logistic.LogisticSolver;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.problem.CostModel;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.problem.Regulariser;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Status;

/**
 * The fits of all folds, under one penalty after another. A fit follows a {@link Track} where it
 * can. Any other goes to the {@link LogisticSolver}, from its last answer: on wide data, without a
 * penalty, under another method, or where its track gave up.
 */
final class PathFits {
  /** From the null model, Newton's method needs up to about 20 steps on hard data. */
  private static final int MOST_ROUNDS = 30;

  /** Below this tolerance, the length of a step is rounding. */
  private static final double FINEST_TOLERANCE = 1e-10;

  /**
   * With fewer rows than this for each coefficient, held-out rows may feel an error that the
   * training rows hardly do, and the tolerance shrinks in proportion.
   */
  private static final double AMPLE_ROWS = 300;

  private static final double MOST_TIGHTENING = 0.01;

  /** After giving up so often, a fit stays with the solver. */
  private static final int MOST_FAILURES = 2;

  /** What one fit holds on the driver, in Hessians or else in vectors. */
  private static final int MATRICES = 7;

  private static final int VECTORS = 40;

  /** One fit's answer, laid out like a model's coefficients. */
  record Fitted(double[][] coefficients, Status status) {}

  private final Folds folds;
  private final SolverSpec solver;
  private final CommonUnits units;
  private final Follower follower;
  private final Track.Rules rules;

  /** How many fits the driver has room for at once. */
  private final int lanes;

  private final int[] failures;
  private final Map<Integer, Track> tracks = new TreeMap<>();
  private final Map<Integer, Fitted> latest = new TreeMap<>();

  /** The last two candidates of this path with their fits, the later one last. */
  private final List<Map.Entry<Candidate, List<Fitted>>> history = new ArrayList<>();

  private Map<Candidate, List<Regulariser>> regularisers = Map.of();

  PathFits(Folds folds, SolverSpec solver, Prediction prediction) {
    this.folds = folds;
    this.solver = solver;
    Candidate any = new Candidate(1, 0);
    Design design = folds.objective(folds.count, any).design();
    units = new CommonUnits(design);
    follower = new Follower(folds, design);
    CostModel costs = new CostModel(design);
    double tightening =
        Math.max(
            MOST_TIGHTENING, Math.min(1, design.data.rows() / (AMPLE_ROWS * design.dimension())));
    rules =
        new Track.Rules(
            Math.max(FINEST_TOLERANCE, tightening * solver.tolerance()),
            Math.min(MOST_ROUNDS, solver.maxIterations().orElse(MOST_ROUNDS)),
            costs.hessianCost(),
            prediction);
    int fits = folds.count + 1;
    long memory = folds.jobs.budget().driver();
    long vector = design.view.vectorBytes();
    if (costs.hessianPays()) {
      lanes =
          (int) Math.max(1, Math.min(fits, memory / (MATRICES * vector * costs.coefficients())));
    } else {
      // Wide fits keep notes on the blocks, which fits that take turns would erase for each other.
      // That matters unless each has its own copy of the rows on the driver.
      lanes = fits * (VECTORS * vector + 3 * design.data.bytes()) <= memory ? fits : 1;
    }
    boolean follows =
        solver.method() == SolverMethod.TENSOR && costs.hessianPays() && lanes == fits;
    failures = new int[fits];
    Arrays.setAll(
        failures,
        fit ->
            follows
                    && folds.lacking(folds.training(fit)).isEmpty()
                    && units.suit(folds.objective(fit, any).design())
                ? 0
                : MOST_FAILURES);
  }

  /** Forgets the answers so far, before a path that starts elsewhere. */
  void restart() {
    tracks.clear();
    latest.clear();
    history.clear();
  }

  /**
   * The K + 1 fits under a penalty.
   *
   * @param following the one that is likely to be asked for next
   */
  List<Fitted> fit(Candidate candidate, @Nullable Candidate following) {
    int[] spent = new int[failures.length];
    Map<Integer, Fitted> found = new TreeMap<>();
    if (candidate.regParam() == 0) {
      tracks.clear();
    } else {
      follow(candidate, following == null || following.regParam() == 0 ? null : following);
    }
    for (Track track : List.copyOf(tracks.values())) {
      if (track.state() == Track.State.CONVERGED) {
        found.put(track.fit, new Fitted(coefficients(track.point()), Status.CONVERGED));
      } else {
        latest.put(track.fit, new Fitted(coefficients(track.point()), Status.STALLED));
        spent[track.fit] = track.rounds();
        failures[track.fit]++;
        tracks.remove(track.fit);
      }
    }
    int[] left = IntStream.range(0, spent.length).filter(fit -> !found.containsKey(fit)).toArray();
    for (int first = 0; first < left.length; first += lanes) {
      int[] group = Arrays.copyOfRange(left, first, Math.min(left.length, first + lanes));
      List<Fitted> solved =
          Lockstep.run(
              folds.jobs,
              Arrays.stream(group).mapToObj(fit -> solving(fit, candidate, spent[fit])).toList());
      IntStream.range(0, group.length).forEach(i -> found.put(group[i], solved.get(i)));
    }
    latest.putAll(found);
    // Free features separate under every penalty, and from so far ahead a track would not see it.
    found.forEach(
        (fit, fitted) -> {
          if (fitted.status == Status.SEPARATED && candidate.regParam() > 0) {
            failures[fit] = MOST_FAILURES;
          }
        });
    if (history.size() == 2) {
      history.remove(0);
    }
    history.add(Map.entry(candidate, List.copyOf(found.values())));
    return List.copyOf(found.values());
  }

  private void follow(Candidate candidate, @Nullable Candidate following) {
    for (int fit = 0; fit < failures.length; fit++) {
      if (failures[fit] < MOST_FAILURES && !tracks.containsKey(fit)) {
        Fitted last = latest.get(fit);
        double[] start =
            last == null
                ? units.design.nullPoint()
                : new ModelUnits(units.design).toPoint(last.coefficients);
        tracks.put(fit, new Track(fit, units, rules, start));
      }
    }
    if (tracks.isEmpty()) {
      return;
    }
    List<Regulariser> now = regularisersUnder(candidate);
    List<Regulariser> next = following == null ? null : regularisersUnder(following);
    regularisers = new HashMap<>();
    if (next != null) {
      regularisers.put(following, next);
    }
    List<Track> all = new ArrayList<>(tracks.values());
    follower.forEach(
        all.size(),
        i -> {
          Track track = all.get(i);
          track.begin(now.get(track.fit), next == null ? null : next.get(track.fit));
        });
    follower.converge(all);
  }

  /** For each fit. One that has no track gets any. */
  private List<Regulariser> regularisersUnder(Candidate candidate) {
    List<Regulariser> known = regularisers.get(candidate);
    return known != null
        ? known
        : IntStream.range(0, failures.length)
            .mapToObj(
                fit ->
                    failures[fit] < MOST_FAILURES
                        ? units.regulariserOf(folds.objective(fit, candidate).design())
                        : units.design.regulariser)
            .toList();
  }

  private double[][] coefficients(double[] x) {
    return new ModelUnits(units.design).toCoefficients(x, Subspace.ZERO);
  }

  private Function<Lockstep.Source, Fitted> solving(int fit, Candidate candidate, int spent) {
    SolverSpec spec =
        from(
            solver,
            start(fit, candidate),
            solver.maxIterations().stream().map(most -> most - spent).findAny());
    return source -> {
      Solution solution =
          LogisticSolver.solve(
              folds.rows(fit, source), candidate.in(folds.model), spec, point -> {});
      return new Fitted(solution.coefficients(), solution.status());
    };
  }

  private double @Nullable [][] start(int fit, Candidate candidate) {
    Fitted last = latest.get(fit);
    if (last == null) {
      return null;
    }
    if (history.size() < 2 || rules.prediction() == Prediction.NONE) {
      return last.coefficients;
    }
    Fitted before = history.get(0).getValue().get(fit);
    double middle = history.get(1).getKey().regParam();
    double share =
        Math.log(candidate.regParam() / middle)
            / Math.log(middle / history.get(0).getKey().regParam());
    boolean onCourse =
        last.status == Status.CONVERGED
            && before.status == Status.CONVERGED
            && share > 0
            && share <= 2;
    return onCourse
        ? Secant.beyond(before.coefficients, last.coefficients, share, candidate.elasticNet() > 0)
        : last.coefficients;
  }

  /** A solve from this start, without the statistics. */
  private static SolverSpec from(
      SolverSpec spec, double @Nullable [][] start, OptionalInt iterations) {
    return new SolverSpec(
        spec.method(),
        spec.order(),
        iterations,
        spec.tolerance(),
        false,
        false,
        spec.kernel(),
        start,
        spec.paper(),
        spec.driverRowBytes());
  }
}
