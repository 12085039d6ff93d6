package tensorlogit.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;
import tensorlogit.FitReport;
import tensorlogit.optimize.Status;

/**
 * What a fit has shown, in the words that every display uses. A status tells only why the method
 * stopped, so "at the optimum" is said of the bound alone.
 *
 * @param firth whether the objective is Firth's, which is not convex
 * @param oneLabel whether an infinite intercept is the whole model
 */
record Verdict(
    Status status, double objective, @Nullable Double bound, boolean firth, boolean oneLabel) {

  /** The share of the objective that a bound must not exceed: ten times the default's promise. */
  private static final double TINY = 1e-9;

  static Verdict of(FitReport report) {
    return new Verdict(
        report.status(),
        report.objective(),
        report.gapBound(),
        report.solver().method().equals("firth"),
        report.objective() == 0
            && report.coefficients().stream().anyMatch(row -> Double.isInfinite(row.estimate())));
  }

  /** Infinite where there is none. */
  private double gap() {
    return firth || bound == null || bound.isNaN() ? Double.POSITIVE_INFINITY : bound;
  }

  boolean showsOptimum() {
    return status == Status.CONVERGED
        && !oneLabel
        && Double.isFinite(objective)
        && gap() <= TINY * objective;
  }

  String sentence() {
    return switch (status) {
      case CONVERGED -> converged();
      case SEPARATED -> "Separated: some coefficients have no finite best value.";
      case ITERATION_LIMIT -> "Not converged: the fit reached its iteration limit.";
      case STALLED -> "Not converged: the fit stalled short of its tolerance.";
    };
  }

  private String converged() {
    if (showsOptimum()) {
      return "Converged: the coefficients are at the optimum.";
    }
    if (oneLabel) {
      return "Converged: every row has the same label, so there was nothing to fit.";
    }
    if (firth) {
      return "Converged: this is the best minimum found. Firth's objective may have a lower one.";
    }
    // No objective is below 0, so a bound as large as the objective tells nothing.
    return gap() < objective
        ? "Converged: the steps became small, and the objective can fall by at most %s more."
            .formatted(roundedUp(gap()))
        : "Converged: the steps became small, but nothing shows how far the objective can still fall.";
  }

  String certificate() {
    if (firth) {
      return "none, since Firth's objective is not convex";
    }
    if (Double.isInfinite(gap())) {
      return "none obtained";
    }
    return "the objective is provably within %s of its %s"
        .formatted(roundedUp(gap()), status == Status.SEPARATED ? "infimum" : "optimum");
  }

  /** A bound that was rounded down would no longer be one. */
  private static String roundedUp(double bound) {
    MathContext up = new MathContext(2, RoundingMode.CEILING);
    return Numbers.significant(BigDecimal.valueOf(bound).round(up).doubleValue(), 2);
  }
}
