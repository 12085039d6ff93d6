package tensorlogit.logistic;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import tensorlogit.optimize.Iterate;
import tensorlogit.optimize.Optimum;
import tensorlogit.optimize.Status;

/**
 * Runs a method until its answer is proved, or cannot be. Where rows are separated, it sets them
 * aside and fits the rest, for which an optimum exists.
 */
final class Search {
  /** At this δ separation shows clearly, and its curvature is still far above rounding. */
  private static final double SETTLED = 1e-8;

  /** Near a true optimum, a step under a fresh Hessian cuts δ by far more than this. */
  private static final double SLOW = 3e-3;

  /** A bound may be this many times the squared tolerance, and still confirm it. */
  private static final double SLACK = 50;

  /** Where the default tolerance leaves no proof, the method goes on to this one. */
  private static final double TIGHT = 1e-8;

  private final SolverSpec spec;
  private final MethodChoice choice;
  private final Journal journal;
  private final List<Separation> separations = new ArrayList<>();
  private LogisticObjective objective;

  /**
   * Where the search ended, with the separated rows still set aside.
   *
   * @param objective the objective without them
   * @param loss its mean loss at x
   * @param mayBeSeparated whether separation was neither found nor ruled out
   */
  record Outcome(
      Status status,
      LogisticObjective objective,
      double[] x,
      double loss,
      OptionalDouble bound,
      List<Separation> separations,
      boolean mayBeSeparated) {}

  Search(LogisticObjective objective, SolverSpec spec, MethodChoice choice, Journal journal) {
    this.objective = objective;
    this.spec = spec;
    this.choice = choice;
    this.journal = journal;
  }

  Outcome from(double[] start) {
    double[] x = start;
    Watch watch = new Watch();
    double tolerance = spec.tolerance();
    while (true) {
      Optimum run = journal.run(choice.method(), objective, x, tolerance, watch);
      x = run.point();
      Optional<Separation> found = watch.complete;
      if (found.isEmpty()) {
        boolean suspected = run.status() == Status.SEPARATED;
        Optional<Certificate> proof = certify(x, run.status());
        boolean settled = run.status() != Status.ITERATION_LIMIT;
        if (settled && !confirms(proof) && !isFresh(x) && choice.isNewtonLike()) {
          // An old or estimated Hessian may have misled both the method and the proof.
          if (objective.hessianCost() > 0) {
            objective.requireFreshHessians();
            continue;
          }
          objective.curvatureAt(x, 1);
          proof = certify(x, run.status());
        }
        if (settled && isInDoubt(proof) && isFresh(x) && proof.isPresent()) {
          found = Separation.find(objective, x, proof.get().step());
        }
        if (found.isEmpty() && suspected) {
          watch.suspects = false;
          continue;
        }
        if (found.isEmpty() && tolerance > TIGHT && needsShorterStep(run.status(), proof)) {
          tolerance = TIGHT;
          continue;
        }
        if (found.isEmpty()) {
          // After a tightening, the tolerance that was asked for had been met already.
          return finish(tolerance < spec.tolerance() ? Status.CONVERGED : run.status(), x, proof);
        }
      }
      separations.add(found.get());
      if (found.get().rest().isEmpty()) {
        return allSeparated(x);
      }
      objective = found.get().rest().get();
      tolerance = spec.tolerance();
      x = objective.flat().removeFrom(x);
      watch = new Watch();
    }
  }

  /** On a row with a huge feature, even a tiny Newton step can leave the probabilities' range. */
  private boolean needsShorterStep(Status status, Optional<Certificate> proof) {
    return status == Status.CONVERGED
        && choice.isNewtonLike()
        && spec.tolerance() <= 100 * TIGHT
        && proof.filter(found -> found.bound().isEmpty()).isPresent();
  }

  private boolean isFresh(double[] x) {
    return objective.latestCurvature().filter(anchor -> anchor.isExactAt(x)).isPresent();
  }

  private boolean isInDoubt(Optional<Certificate> proof) {
    return Separation.isPossible(objective.design)
        && proof.filter(Certificate::provesExistence).isEmpty();
  }

  private boolean confirms(Optional<Certificate> proof) {
    if (proof.isEmpty() || isInDoubt(proof)) {
      return false;
    }
    double value = proof.get().loss() + objective.penaltyValue(proof.get().answer());
    double allowed = SLACK * Math.max(1e-14, spec.tolerance() * spec.tolerance()) * value;
    return proof.get().bound().orElse(Double.POSITIVE_INFINITY) <= allowed;
  }

  private Optional<Certificate> certify(double[] x, Status status) {
    Design design = objective.design;
    Optional<Curvature> anchor = objective.latestCurvature();
    if (!choice.isNewtonLike()) {
      // These methods hold no Hessian near x, and may pay for one only if they use them anyway.
      boolean mayPay =
          new CostModel(design).hessianPays() && (spec.inference() || choice.order() > 1);
      anchor = mayPay ? Optional.of(objective.curvatureAt(x, 1)) : Optional.empty();
    }
    if (anchor.isEmpty()) {
      return Certificate.withoutHessian(objective, x);
    }
    boolean polish =
        status == Status.CONVERGED && choice.isNewtonLike() && anchor.get().stride() == 1;
    return Optional.of(Certificate.from(objective, x, anchor.get(), polish));
  }

  private Outcome finish(Status status, double[] x, Optional<Certificate> proof) {
    Optional<Certificate> kept = proof.filter(found -> improves(found, x));
    boolean bounded = kept.filter(found -> found.bound().isPresent()).isPresent();
    if (!bounded
        && objective.design.spec.isPenalised()
        && objective.latestCurvature().isPresent()) {
      // Far from the optimum a full Newton step leaves the feasible set, and a short one does not.
      kept = Certificate.withoutHessian(objective, x);
    }
    OptionalDouble bound = kept.map(Certificate::bound).orElse(OptionalDouble.empty());
    return new Outcome(
        status == Status.CONVERGED && !separations.isEmpty() ? Status.SEPARATED : status,
        objective,
        kept.map(Certificate::answer).orElse(x),
        kept.map(Certificate::loss).orElseGet(() -> objective.loss(x)),
        bound,
        separations,
        isInDoubt(proof) && bound.isEmpty());
  }

  /** Under a loose tolerance, the final Newton step may overshoot. */
  private boolean improves(Certificate proof, double[] x) {
    double before = objective.loss(x) + objective.penaltyValue(x);
    return proof.loss() + objective.penaltyValue(proof.answer()) <= before * (1 + 1e-12);
  }

  /** No loss is left, so the least penalty is the infimum. */
  private Outcome allSeparated(double[] x) {
    double[] cheapest = x.clone();
    double[] nearZero = objective.penalty().clamp(new double[x.length]);
    for (int i = 0; i < x.length; i++) {
      if (objective.design.spec.isPenalised() && !objective.design.isIntercept(i)) {
        cheapest[i] = nearZero[i];
      }
    }
    return new Outcome(
        Status.SEPARATED, objective, cheapest, 0, OptionalDouble.of(0), separations, false);
  }

  /** Ends a run as soon as separation is shown, or is worth looking for. */
  private final class Watch implements Function<Iterate, Optional<Status>> {
    private Optional<Separation> complete = Optional.empty();
    private boolean suspects = choice.isNewtonLike();
    private double previousDelta = Double.POSITIVE_INFINITY;

    @Override
    public Optional<Status> apply(Iterate iterate) {
      double[] x = iterate.point();
      if (!Separation.isPossible(objective.design)) {
        return Optional.empty();
      }
      if (objective.separatesAt(x) && Separation.isOpen(objective.design, x)) {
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
