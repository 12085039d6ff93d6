package tensorlogit.logistic.wide;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.optimize.Penalty;

/**
 * Says when a wide fit may end. The gradient tells, at no cost, when a {@link GapProof} is worth
 * its passes; only the proof ends the fit. Where that falls short, the gradient's goal is lowered.
 *
 * <p>Without a penalty there is no bound. The fit then ends where the gradient is 10,000 times
 * smaller than the tolerance alone would ask, and every entry of it is the near cancellation of its
 * rows' pulls. The second test is blind to units, so a far cell cannot hide a slope from it.
 */
public final class Finish {
  /** A bound may be this many times the squared tolerance, as in a narrow fit. */
  private static final double SLACK = 50;

  private static final double LEAST_TOLERANCE = 1e-7;
  private static final double UNPENALISED_MARGIN = 1e-4;

  /** Where rounding alone keeps a bound above the tolerance's, this relative bound will do. */
  private static final double ROUNDED_BOUND = 1e-9;

  private static final double ROUNDED_IMBALANCE = 1e-12;

  private final LogisticObjective objective;
  private final double tolerance;
  private final boolean penalised;

  /** With free features there may be no bound, and one under a weak L1 term is wider. */
  private final boolean partly;

  /** Under a pure L1 term the bound is of first order in the slope, and else of second. */
  private final boolean firstOrder;

  private double strictness = 1;
  private double[] judged = new double[0];
  private double estimate;
  private @Nullable GapProof proof;

  public Finish(LogisticObjective objective, double tolerance) {
    this.objective = objective;
    this.tolerance = Math.max(LEAST_TOLERANCE, tolerance);
    penalised = objective.design().spec.isPenalised();
    partly = objective.design().spec.isPartlyPenalised();
    firstOrder = penalised && objective.design().spec.elasticNet() == 1;
  }

  /** By what factor the slope at x must still fall. */
  public double shortfall(double[] x) {
    moveTo(x);
    return strictness * estimate;
  }

  private void moveTo(double[] x) {
    if (!Arrays.equals(x, judged) || x.length == 0) {
      judged = x;
      proof = null;
      estimate =
          penalised
              ? inSlope(GapProof.estimate(objective, x) / (allowed(x) / 2))
              : slope(x) / (UNPENALISED_MARGIN * tolerance);
    }
  }

  private double inSlope(double gaps) {
    return firstOrder ? gaps : Math.sqrt(gaps);
  }

  private double value(double[] x) {
    return Math.max(Double.MIN_NORMAL, objective.loss().at(x) + objective.regulariser().value(x));
  }

  private double allowed(double[] x) {
    return SLACK * tolerance * tolerance * value(x);
  }

  /** Against the loss, which is about the curvature in a design's units. */
  private double slope(double[] x) {
    double[] gradient = objective.loss().gradientAt(x);
    Penalty penalty = objective.penalty();
    double squares = 0;
    for (int j = 0; j < x.length; j++) {
      double steepest = penalty.steepest(j, x[j], gradient[j]);
      squares += steepest * steepest;
    }
    return Math.sqrt(squares) / value(x);
  }

  /** Whether x is shown to be the answer. It runs passes only if that is likely. */
  public boolean isReached(double[] x) {
    if (!(shortfall(x) <= 1)) {
      return false;
    }
    if (holds(x)) {
      return true;
    }
    GapProof found = proofAt(x);
    double miss =
        penalised && !(partly && found.bound().isEmpty())
            ? inSlope(found.bound().orElse(0) / allowed(x))
            : found.imbalance() / tolerance;
    strictness = Math.max(3, Math.min(1e4, 2 * miss)) / Math.max(1e-300, estimate);
    return false;
  }

  /** The same, whatever it costs. */
  public boolean holds(double[] x) {
    GapProof found = proofAt(x);
    double bound = found.bound().orElse(Double.POSITIVE_INFINITY);
    if (partly
        && estimate <= 1
        && found.imbalance() <= tolerance
        && found.bound().orElse(0) <= 10 * ROUNDED_BOUND * value(x)) {
      return true;
    }
    return bound <= allowed(x)
        || (penalised
            ? bound <= ROUNDED_BOUND * value(x) && found.imbalance() <= ROUNDED_IMBALANCE
            : estimate <= 1 && found.imbalance() <= tolerance);
  }

  public GapProof proofAt(double[] x) {
    moveTo(x);
    if (proof == null) {
      proof = GapProof.at(objective, x, allowed(x));
    }
    return proof;
  }
}
