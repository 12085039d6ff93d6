package tensorlogit.logistic.path;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import tensorlogit.optimize.Status;

/**
 * How one candidate did.
 *
 * @param byFold the metric on each fold's rows; NaN where it does not exist
 * @param statuses of each fold's fit, and last of the fit to all rows
 * @param nonZeros the coefficients that are not 0 in that fit, intercepts aside
 */
public record Tried(Candidate candidate, double[] byFold, List<Status> statuses, int nonZeros) {

  private DoubleStream known() {
    return Arrays.stream(byFold).filter(value -> !Double.isNaN(value));
  }

  /** The plain mean over the folds, as in MLlib. */
  public double mean() {
    return known().average().orElse(Double.NaN);
  }

  /** Of that mean, as if the folds were independent. */
  public double standardError() {
    double mean = mean();
    double count = (double) known().count();
    return Math.sqrt(known().map(v -> (v - mean) * (v - mean)).sum() / (count - 1) / count);
  }

  /** Whether every fit reached its optimum, so that the figures are the candidate's own. */
  public boolean converged() {
    return statuses.stream().allMatch(status -> status == Status.CONVERGED);
  }
}
