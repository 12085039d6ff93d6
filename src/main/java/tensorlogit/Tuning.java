package tensorlogit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * How {@link TensorLogisticRegressionCV} chose the penalty. Each array has one entry a candidate:
 * for each of {@code elasticNetParams} in turn, the {@code regParams} in the order given, or
 * falling if none were. Immutable.
 */
public final class Tuning implements Serializable {
  private static final long serialVersionUID = 1;

  /** One candidate. */
  record Line(
      double regParam,
      double elasticNetParam,
      double[] byFold,
      double mean,
      double standardError,
      int nonZeros,
      boolean converged)
      implements Serializable {}

  private final String metric;
  private final String rule;
  private final Line[] lines;
  private final int best;
  private final HeldOut heldOut;
  private final CoefficientPath[] paths;

  Tuning(
      String metric,
      String rule,
      List<Line> lines,
      int best,
      HeldOut heldOut,
      List<CoefficientPath> paths) {
    this.metric = metric;
    this.rule = rule;
    this.lines = lines.toArray(Line[]::new);
    this.best = best;
    this.heldOut = heldOut;
    this.paths = paths.toArray(CoefficientPath[]::new);
  }

  public String metric() {
    return metric;
  }

  public String rule() {
    return rule;
  }

  public int numFolds() {
    return lines[0].byFold().length;
  }

  public double[] regParams() {
    return column(Line::regParam);
  }

  public double[] elasticNetParams() {
    return column(Line::elasticNetParam);
  }

  /** The plain means of the folds' figures, as in MLlib's {@code CrossValidator}. */
  public double[] meanMetrics() {
    return column(Line::mean);
  }

  /** The deviation of the folds' figures, over the root of their number. */
  public double[] standardErrors() {
    return column(Line::standardError);
  }

  /** By candidate and fold. NaN for the area under the ROC curve of a fold with one class. */
  public double[][] foldMetrics() {
    return Arrays.stream(lines).map(line -> line.byFold().clone()).toArray(double[][]::new);
  }

  /** The coefficients that are not 0 in the fit to all rows, intercepts aside. */
  public int[] nonZeros() {
    return Arrays.stream(lines).mapToInt(Line::nonZeros).toArray();
  }

  /**
   * Whether all of a candidate's fits reached an optimum. If not, it is chosen only if none did.
   */
  public boolean[] converged() {
    boolean[] converged = new boolean[lines.length];
    for (int i = 0; i < lines.length; i++) {
      converged[i] = lines[i].converged();
    }
    return converged;
  }

  /** The index of the candidate that the rule chose. */
  public int best() {
    return best;
  }

  /** How that candidate did on the rows that its fits did not see. */
  public HeldOut heldOut() {
    return heldOut;
  }

  /** Of a dozen or so coefficients: the largest in the chosen model, and then the next to enter. */
  public List<CoefficientPath> paths() {
    return List.of(paths);
  }

  private double[] column(ToDoubleFunction<Line> value) {
    return Arrays.stream(lines).mapToDouble(value).toArray();
  }

  @Override
  public String toString() {
    Line chosen = lines[best];
    return "Tuning(regParam %s, elasticNetParam %s, %s %s, of %s candidates in %s folds)"
        .formatted(
            chosen.regParam(),
            chosen.elasticNetParam(),
            metric,
            chosen.mean(),
            lines.length,
            numFolds());
  }
}
