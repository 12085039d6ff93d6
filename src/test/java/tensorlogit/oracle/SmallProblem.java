package tensorlogit.oracle;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Rows, and MLlib's settings for them. Coefficients and their bounds have a row for each class, or
 * a single one if the model is binomial, and the intercept last.
 *
 * @param lower null, like {@code upper}, if nothing is bounded
 */
record SmallProblem(
    double[][] x,
    int[] labels,
    double[] weights,
    int classes,
    boolean multinomial,
    boolean intercept,
    boolean standardization,
    double regParam,
    double elasticNet,
    double[][] lower,
    double[][] upper) {

  /** Each array is a label and then the features. The settings are MLlib's defaults. */
  static SmallProblem of(double[]... rows) {
    int[] labels = Arrays.stream(rows).mapToInt(row -> (int) row[0]).toArray();
    int classes = Math.max(2, 1 + Arrays.stream(labels).max().orElseThrow());
    return new SmallProblem(
        Arrays.stream(rows).map(r -> Arrays.copyOfRange(r, 1, r.length)).toArray(double[][]::new),
        labels,
        Arrays.stream(rows).mapToDouble(row -> 1).toArray(),
        classes,
        classes > 2,
        true,
        true,
        0,
        0,
        null,
        null);
  }

  SmallProblem weighted(double... by) {
    return new SmallProblem(
        x,
        labels,
        by,
        classes,
        multinomial,
        intercept,
        standardization,
        regParam,
        elasticNet,
        lower,
        upper);
  }

  SmallProblem withoutIntercept() {
    return new SmallProblem(
        x,
        labels,
        weights,
        classes,
        multinomial,
        false,
        standardization,
        regParam,
        elasticNet,
        lower,
        upper);
  }

  SmallProblem penalised(double strength, double l1Share, boolean standardised) {
    return new SmallProblem(
        x,
        labels,
        weights,
        classes,
        multinomial,
        intercept,
        standardised,
        strength,
        l1Share,
        lower,
        upper);
  }

  SmallProblem bounded(double[][] least, double[][] greatest) {
    return new SmallProblem(
        x,
        labels,
        weights,
        classes,
        multinomial,
        intercept,
        standardization,
        regParam,
        elasticNet,
        least,
        greatest);
  }

  int features() {
    return x[0].length;
  }

  int sets() {
    return multinomial ? classes : 1;
  }

  boolean isMaximumLikelihood() {
    return regParam == 0 && lower == null;
  }

  double least(int set, int column) {
    return lower == null ? Double.NEGATIVE_INFINITY : lower[set][column];
  }

  double greatest(int set, int column) {
    return upper == null ? Double.POSITIVE_INFINITY : upper[set][column];
  }

  /** Rows of weight 0 count for nothing. */
  IntStream countedRows() {
    return IntStream.range(0, x.length).filter(i -> weights[i] > 0);
  }

  boolean hasRows(int label) {
    return countedRows().anyMatch(i -> labels[i] == label);
  }

  /** The cell, where the intercept is a last column of ones. */
  double cell(int row, int column) {
    return column == features() ? 1 : x[row][column];
  }

  /** False for a constant feature, and for the intercept of a model that has none. */
  boolean isFitted(int column) {
    if (column == features()) {
      return intercept;
    }
    double first = x[countedRows().findFirst().orElseThrow()][column];
    return countedRows().anyMatch(i -> x[i][column] != first);
  }

  @Override
  public String toString() {
    StringBuilder text =
        new StringBuilder(
            "classes %s, multinomial %s, fitIntercept %s, standardization %s, regParam %s, elasticNetParam %s%n"
                .formatted(classes, multinomial, intercept, standardization, regParam, elasticNet));
    if (lower != null) {
      text.append(
          "lower %s%nupper %s%n".formatted(Arrays.deepToString(lower), Arrays.deepToString(upper)));
    }
    text.append("row: label, weight, features\n");
    for (int i = 0; i < x.length; i++) {
      text.append("%3d: %s, %s, %s%n".formatted(i, labels[i], weights[i], Arrays.toString(x[i])));
    }
    return text.toString();
  }
}
