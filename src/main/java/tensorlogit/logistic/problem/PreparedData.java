package tensorlogit.logistic.problem;

import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.sweep.PassRunner;

/** Rows that were packed and summarised once, and can be fitted any number of times. */
public record PreparedData(PassRunner rows, DataSummary summary) {
  /** Runs the first pass. {@code expectedFeatures} only judges the size of its results. */
  public static PreparedData of(PassRunner rows, Kernel kernel, int expectedFeatures) {
    return new PreparedData(rows, DataSummary.of(rows, kernel, expectedFeatures));
  }
}
