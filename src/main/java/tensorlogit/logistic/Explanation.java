package tensorlogit.logistic;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import tensorlogit.logistic.exact.ExactFit;
import tensorlogit.logistic.inference.Covariance;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.proof.Collinearity;
import tensorlogit.logistic.proof.Rounding;
import tensorlogit.logistic.proof.Scrutiny;
import tensorlogit.logistic.proof.SeparatingFeatures;
import tensorlogit.logistic.proof.Separation;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.logistic.start.MethodChoice;
import tensorlogit.logistic.start.Start;
import tensorlogit.optimize.Status;

/** Turns the end of a search in doubles into a {@link Solution} that claims only what holds. */
final class Explanation {
  /** Above this variance inflation, the sums leave a standard error fewer than seven digits. */
  private static final double MOST_INFLATION = 1e8;

  private final Start start;
  private final Search.Outcome outcome;
  private final SolverSpec spec;
  private final Design design;
  private final List<Separation> separations;

  /** Whether the rows bear out the dependencies and separations that the search relied on. */
  private final boolean sound;

  private final boolean keepsDigits;

  /** The answer, with the separated rows ahead. */
  private final double[] x;

  private final double loss;
  private final OptionalDouble bound;

  Explanation(Start start, Search.Outcome outcome, SolverSpec spec, Scrutiny scrutiny) {
    this.start = start;
    this.outcome = outcome;
    this.spec = spec;
    design = start.objective().design();
    sound =
        start.collinearity().stream().allMatch(scrutiny::confirms)
            && outcome.separations().stream().allMatch(scrutiny::confirms);
    separations = sound ? outcome.separations() : List.of();
    double[] ahead = outcome.x();
    // A later direction may move the rows of an earlier one back, but not the other way round.
    for (int level = separations.size() - 1; level >= 0; level--) {
      ahead = separations.get(level).follow(ahead);
    }
    x = ahead;
    keepsDigits = sound && scrutiny.keepsDigits(x);
    loss = separations.isEmpty() ? outcome.loss() : start.objective().loss().at(x);
    bound =
        sound
            ? outcome.bound().stream()
                .map(this::withSeparatedRows)
                .filter(Double::isFinite)
                .findAny()
            : OptionalDouble.empty();
  }

  private boolean isComplete() {
    return !separations.isEmpty() && separations.get(separations.size() - 1).rest().isEmpty();
  }

  private double separatedLoss() {
    return separations.isEmpty()
        ? 0
        : 1.01 * (design.view.classes() - 1) * Math.exp(-Separation.FINAL_LEAD);
  }

  /** Setting rows aside can only lower the infimum, so what they still lose adds to the bound. */
  private double withSeparatedRows(double ofRest) {
    if (separations.isEmpty()) {
      return ofRest;
    }
    // Following a direction moves the other rows too, by as much as "still" allows.
    double blur = (isComplete() ? 1 : 1e15 * Scrutiny.STILL) * Rounding.blur(design, x);
    return Rounding.widen(ofRest, blur, isComplete() ? 0 : loss)
        + (isComplete() ? 1.01 * loss : separatedLoss());
  }

  private boolean isProved() {
    return outcome.confirmed()
        && bound.isPresent()
        && bound.getAsDouble() - outcome.bound().orElse(0)
            <= spec.allowedGap() * loss + 2 * separatedLoss();
  }

  /** Whether exact arithmetic could add nothing. */
  boolean isBeyondDoubt() {
    double objective = loss + start.objective().regulariser().value(x);
    boolean tight = bound.orElse(1) <= spec.allowedGap() * objective + 2 * separatedLoss();
    return isProved()
        && keepsDigits
        && outcome.inflation() <= MOST_INFLATION
        && (tight || !ExactFit.isCheap(design));
  }

  private Status status() {
    if (isProved() && outcome.status() != Status.ITERATION_LIMIT) {
      return separations.isEmpty() ? Status.CONVERGED : Status.SEPARATED;
    }
    return outcome.status() == Status.ITERATION_LIMIT ? Status.ITERATION_LIMIT : Status.STALLED;
  }

  Solution solution(MethodChoice choice, FitTrace trace) {
    LogisticObjective objective = start.objective();
    ModelUnits units = new ModelUnits(design);
    double[][] coefficients = units.toCoefficients(x, objective.flat());
    double reported = keepsDigits && !isComplete() ? loss : ExactFit.loss(objective, coefficients);
    Optional<Collinearity> collinearity = start.collinearity().filter(found -> sound);
    boolean hasCovariance =
        Covariance.isWanted(design, spec)
            && collinearity.isPresent()
            && !isComplete()
            && !status().stoppedShort();
    Optional<Covariance> covariance =
        hasCovariance
            ? Optional.of(new Covariance(outcome.objective(), outcome.x()))
            : Optional.empty();
    Solution.Findings findings =
        new Solution.Findings(
            separations.stream().mapToLong(Separation::rows).max().orElse(0),
            isComplete(),
            SeparatingFeatures.of(separations, objective.flat()),
            collinearity.map(Collinearity::groups).orElse(List.of()),
            Separation.isPossible(design) && (outcome.mayBeSeparated() || !sound));
    return new Solution(
        status(),
        new Solution.Ran(
            choice.kind().label(), trace.order(choice.order()), choice.details().get()),
        coefficients,
        trace.close(reported + objective.regulariser().value(x)),
        bound.stream().map(value -> value + units.absentLoss()).findAny(),
        findings,
        Solution.Likelihood.of(design, reported, collinearity),
        covariance);
  }
}
