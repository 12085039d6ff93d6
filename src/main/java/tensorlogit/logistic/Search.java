package tensorlogit.logistic;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import tensorlogit.logistic.problem.CostModel;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.SummedHessian;
import tensorlogit.logistic.proof.Certificate;
import tensorlogit.logistic.proof.Separation;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.logistic.start.MethodChoice;
import tensorlogit.logistic.start.Start;
import tensorlogit.optimize.Iterate;
import tensorlogit.optimize.Optimum;
import tensorlogit.optimize.Status;

/**
 * Runs a method until its answer is proved, or cannot be. Where rows are separated, it sets them
 * aside and fits the rest, for which an optimum exists. Each {@link State} is a method below, which
 * returns the next.
 */
final class Search {
  /** At this δ separation shows clearly, and its curvature is still far above rounding. */
  private static final double SETTLED = 1e-8;

  /** Near a true optimum, a step under a fresh Hessian cuts δ by far more than this. */
  private static final double SLOW = 3e-3;

  /** A bound that rounding alone has widened still confirms an answer up to this share of it. */
  private static final double WIDEST = 1e-8;

  /** Where the tolerance leaves no proof, the method goes on to this one. */
  private static final double TIGHT = 1e-8;

  private final SolverSpec spec;
  private final MethodChoice choice;
  private final FitTrace trace;
  private final List<Separation> separations = new ArrayList<>();
  private LogisticObjective objective;
  private double[] x;
  private double tolerance;
  private Watch watch;

  /** How the last run ended, and what its end could be shown to be. */
  private Status status = Status.STALLED;

  private Optional<Certificate> proof = Optional.empty();

  private enum State {
    /** Run the method from x. */
    SOLVE,
    /** Try to prove that x is the optimum. */
    PROVE,
    /** Find out why there is no proof, if there is none. */
    DIAGNOSE,
    /** Go on without the rows of the latest separation. */
    SET_ASIDE,
    FINISHED,
    ALL_SEPARATED
  }

  /**
   * Where the search ended, with the separated rows still set aside.
   *
   * @param objective the objective without them
   * @param loss its mean loss at x
   * @param confirmed whether the bound shows that x is within the tolerance
   * @param inflation the largest variance inflation that the proof met
   * @param mayBeSeparated whether separation was neither found nor ruled out
   */
  record Outcome(
      Status status,
      LogisticObjective objective,
      double[] x,
      double loss,
      OptionalDouble bound,
      List<Separation> separations,
      boolean confirmed,
      double inflation,
      boolean mayBeSeparated) {}

  Search(Start start, SolverSpec spec, MethodChoice choice, FitTrace trace) {
    this.spec = spec;
    this.choice = choice;
    this.trace = trace;
    objective = start.objective();
    x = start.point();
    tolerance = spec.tolerance();
    watch = new Watch();
  }

  Outcome run() {
    State state = State.SOLVE;
    while (state != State.FINISHED && state != State.ALL_SEPARATED) {
      state =
          switch (state) {
            case SOLVE -> solve();
            case PROVE -> prove();
            case DIAGNOSE -> diagnose();
            default -> setAside();
          };
    }
    return state == State.FINISHED ? finish() : allSeparated();
  }

  private State solve() {
    Optimum run = trace.run(choice.method(), objective, x, tolerance, watch);
    x = run.point();
    status = run.status();
    watch.complete.ifPresent(separations::add);
    return watch.complete.isPresent() ? State.ALL_SEPARATED : State.PROVE;
  }

  private State prove() {
    proof = certify();
    boolean newtonLike = choice.kind().isNewtonLike();
    if (status != Status.ITERATION_LIMIT
        && !isConfirmed()
        && !isFresh(x)
        && (newtonLike || new CostModel(objective.design()).hessianPays())) {
      // An old, estimated or absent Hessian may have misled both the method and the proof.
      if (newtonLike && objective.hessianCost() > 0) {
        objective = objective.withFreshHessians();
        return State.SOLVE;
      }
      objective.loss().hessianAt(x, 1);
      proof = certify();
    }
    return State.DIAGNOSE;
  }

  private State diagnose() {
    if (status != Status.ITERATION_LIMIT && isInDoubt() && isFresh(x) && proof.isPresent()) {
      Optional<Separation> found = Separation.find(objective, x, proof.get().step());
      if (found.isPresent()) {
        separations.add(found.get());
        return State.SET_ASIDE;
      }
    }
    if (status == Status.SEPARATED) {
      watch.suspects = false;
      return State.SOLVE;
    }
    if (tolerance > TIGHT && needsShorterStep()) {
      tolerance = TIGHT;
      return State.SOLVE;
    }
    // After a tightening, the tolerance that was asked for had been met already.
    status = tolerance < spec.tolerance() ? Status.CONVERGED : status;
    return State.FINISHED;
  }

  private State setAside() {
    Optional<LogisticObjective> rest = separations.get(separations.size() - 1).rest();
    if (rest.isEmpty()) {
      return State.ALL_SEPARATED;
    }
    objective = rest.get();
    tolerance = spec.tolerance();
    x = objective.flat().removeFrom(x);
    watch = new Watch();
    return State.SOLVE;
  }

  /** On a row with a huge feature, even a tiny Newton step can leave the probabilities' range. */
  private boolean needsShorterStep() {
    return status == Status.CONVERGED && !choice.kind().isFromPaper() && !isConfirmed();
  }

  private boolean isFresh(double[] x) {
    return objective.loss().latestHessian().filter(anchor -> anchor.isExactAt(x)).isPresent();
  }

  private boolean isInDoubt() {
    return Separation.isPossible(objective.design())
        && proof.filter(Certificate::provesExistence).isEmpty();
  }

  private boolean isConfirmed() {
    if (proof.isEmpty() || isInDoubt()) {
      return false;
    }
    double value = proof.get().loss() + objective.regulariser().value(proof.get().answer());
    return proof.get().estimate() <= spec.allowedGap() * value
        && proof.get().bound().orElseThrow() <= Math.max(WIDEST, spec.allowedGap()) * value;
  }

  private Optional<Certificate> certify() {
    Design design = objective.design();
    Optional<SummedHessian> anchor = objective.loss().latestHessian();
    if (!choice.kind().isNewtonLike()) {
      // These methods hold no Hessian near x, and may pay for one only if they use them anyway.
      boolean mayPay =
          isFresh(x)
              || (new CostModel(design).hessianPays() && (spec.inference() || choice.order() > 1));
      anchor = mayPay ? Optional.of(objective.loss().hessianAt(x, 1)) : Optional.empty();
    }
    if (anchor.isEmpty()) {
      return Certificate.withoutHessian(objective, x);
    }
    boolean polish =
        status == Status.CONVERGED && choice.kind().isNewtonLike() && anchor.get().stride() == 1;
    return Optional.of(Certificate.from(objective, x, anchor.get(), polish));
  }

  private Outcome finish() {
    Optional<Certificate> kept = proof.filter(found -> improves(found));
    boolean bounded = kept.filter(found -> found.bound().isPresent()).isPresent();
    if (!bounded
        && objective.design().spec.isPenalised()
        && objective.loss().latestHessian().isPresent()) {
      // Far from the optimum a full Newton step leaves the feasible set, and a short one does not.
      kept = Certificate.withoutHessian(objective, x);
    }
    OptionalDouble bound = kept.map(Certificate::bound).orElse(OptionalDouble.empty());
    return new Outcome(
        status == Status.CONVERGED && !separations.isEmpty() ? Status.SEPARATED : status,
        objective,
        kept.map(Certificate::answer).orElse(x),
        kept.map(Certificate::loss).orElseGet(() -> objective.loss().at(x)),
        bound,
        separations,
        isConfirmed() && kept.equals(proof),
        proof.map(Certificate::inflation).orElse(1.0),
        isInDoubt());
  }

  /** Under a loose tolerance, the final Newton step may overshoot. */
  private boolean improves(Certificate proof) {
    double before = objective.loss().at(x) + objective.regulariser().value(x);
    return proof.loss() + objective.regulariser().value(proof.answer()) <= before * (1 + 1e-12);
  }

  /** No loss is left, so the least penalty is the infimum. */
  private Outcome allSeparated() {
    Design design = objective.design();
    double[] cheapest = x.clone();
    double[] nearZero = objective.penalty().clamp(new double[x.length]);
    for (int i = 0; i < x.length; i++) {
      if (!design.isIntercept(i) && design.spec.penalises(design.columns[i % design.width()])) {
        cheapest[i] = nearZero[i];
      }
    }
    return new Outcome(
        Status.SEPARATED,
        objective,
        cheapest,
        0,
        OptionalDouble.of(0),
        separations,
        true,
        1,
        false);
  }

  /** Ends a run as soon as separation is shown, or is worth looking for. */
  private final class Watch implements Function<Iterate, Optional<Status>> {
    private Optional<Separation> complete = Optional.empty();
    private boolean suspects = choice.kind().isNewtonLike();
    private double previousDelta = Double.POSITIVE_INFINITY;

    @Override
    public Optional<Status> apply(Iterate iterate) {
      double[] x = iterate.point();
      if (!Separation.isPossible(objective.design())) {
        return Optional.empty();
      }
      if (objective.loss().separatesAt(x) && Separation.isOpen(objective.design(), x)) {
        complete = Separation.complete(objective, x);
      }
      double delta = iterate.decrement() * iterate.decrement() / iterate.value();
      boolean creeping =
          (delta <= SETTLED && delta > SLOW * previousDelta) || iterate.value() <= SETTLED;
      previousDelta = delta;
      return complete.isPresent() || (suspects && creeping && isFresh(x))
          ? Optional.of(Status.SEPARATED)
          : Optional.empty();
    }
  }
}
