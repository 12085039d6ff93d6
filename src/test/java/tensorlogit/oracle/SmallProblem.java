package tensorlogit.oracle;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Rows, and MLlib's settings for them. Coefficients and their bounds have a row for each class, or
 * a single one if the model is binomial, and the intercept last.
 *
 * @param lower null, like {@code upper}, if nothing is bounded
 * @param factors of the features' penalties; null if all are 1
 * @param lastIsOffset whether the product is given the last feature as an offset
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
    double[][] upper,
    double[] factors,
    boolean lastIsOffset) {

  SmallProblem(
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
    this(
        x,
        labels,
        weights,
        classes,
        multinomial,
        intercept,
        standardization,
        regParam,
        elasticNet,
        lower,
        upper,
        null,
        false);
  }

  SmallProblem withFactors(double[] each) {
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
        lower,
        upper,
        each,
        false);
  }

  /** To the oracle, an offset is a last feature without a penalty, whose bounds are both 1. */
  SmallProblem withOffsets(double[] offsets) {
    int last = features();
    double[][] wider = new double[x.length][];
    Arrays.setAll(wider, i -> inserted(x[i], last, offsets[i]));
    double[] least = IntStream.rangeClosed(0, last).mapToDouble(j -> least(0, j)).toArray();
    double[] most = IntStream.rangeClosed(0, last).mapToDouble(j -> greatest(0, j)).toArray();
    return new SmallProblem(
        wider,
        labels,
        weights,
        classes,
        false,
        intercept,
        standardization,
        regParam,
        elasticNet,
        new double[][] {inserted(least, last, 1)},
        new double[][] {inserted(most, last, 1)},
        inserted(IntStream.range(0, last).mapToDouble(this::factor).toArray(), last, 0),
        true);
  }

  static double[] inserted(double[] values, int at, double value) {
    return IntStream.rangeClosed(0, values.length)
        .mapToDouble(j -> j == at ? value : values[j < at ? j : j - 1])
        .toArray();
  }

  double factor(int feature) {
    return factors == null ? 1 : factors[feature];
  }

  boolean penalises(int column) {
    return column < features() && regParam * factor(column) > 0;
  }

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
    if (factors != null) {
      text.append(
          "factors %s, lastIsOffset %s%n".formatted(Arrays.toString(factors), lastIsOffset));
    }
    text.append("row: label, weight, features\n");
    for (int i = 0; i < x.length; i++) {
      text.append("%3d: %s, %s, %s%n".formatted(i, labels[i], weights[i], Arrays.toString(x[i])));
    }
    return text.toString();
  }
}
