package tensorlogit.testing;

import java.util.Arrays;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import tensorlogit.logistic.spec.ModelSpec;

/** MLlib's objective, straight from its definition, sharing no code with the solver. */
public record NaiveObjective(
    Rows rows, double regParam, double elasticNet, boolean standardization) {

  public static NaiveObjective of(Rows rows, ModelSpec spec) {
    return new NaiveObjective(rows, spec.regParam(), spec.elasticNet(), spec.standardization());
  }

  /** A row for each coefficient set, with the intercept last. */
  public static double[][] coefficients(LogisticRegressionModel model) {
    double[][] rows = new double[model.interceptVector().size()][model.numFeatures() + 1];
    for (int k = 0; k < rows.length; k++) {
      for (int j = 0; j < model.numFeatures(); j++) {
        rows[k][j] = model.coefficientMatrix().apply(k, j);
      }
      rows[k][model.numFeatures()] = model.interceptVector().apply(k);
    }
    return rows;
  }

  /** The log-probability of each class. One coefficient set means a binomial model. */
  public static double[] logProbabilities(double[][] coefficients, Rows.Example example) {
    var x = example.features().toSparse();
    double[] margins = new double[Math.max(2, coefficients.length)];
    for (int k = 0; k < coefficients.length; k++) {
      double margin = coefficients[k][x.size()];
      for (int e = 0; e < x.indices().length; e++) {
        margin += coefficients[k][x.indices()[e]] * x.values()[e];
      }
      margins[coefficients.length == 1 ? 1 : k] = Math.max(-1e300, Math.min(1e300, margin));
    }
    double highest = Arrays.stream(margins).max().orElseThrow();
    double others =
        Arrays.stream(margins)
            .sorted()
            .limit(margins.length - 1)
            .map(m -> Math.exp(m - highest))
            .sum();
    return Arrays.stream(margins).map(m -> m - highest - Math.log1p(others)).toArray();
  }

  public double at(double[][] coefficients) {
    double total = rows.examples().stream().mapToDouble(Rows.Example::weight).sum();
    double loss =
        rows.examples().stream()
            .filter(e -> e.weight() > 0)
            .mapToDouble(e -> -e.weight() * logProbabilities(coefficients, e)[(int) e.label()])
            .sum();
    double[] units = units(total);
    double penalty = 0;
    for (double[] set : coefficients) {
      for (int j = 0; j < units.length; j++) {
        double size = Math.abs(set[j]) * units[j];
        penalty += elasticNet * size + (1 - elasticNet) * size * size / 2;
      }
    }
    return loss / total + regParam * penalty;
  }

  private double[] units(double total) {
    double[] units = new double[rows.features()];
    if (!standardization || regParam == 0) {
      Arrays.fill(units, 1);
      return units;
    }
    double[] means = new double[units.length];
    double squaredWeights = 0;
    for (Rows.Example e : rows.examples()) {
      double[] x = e.features().toArray();
      for (int j = 0; j < x.length; j++) {
        means[j] += e.weight() * x[j] / total;
      }
      squaredWeights += e.weight() * e.weight();
    }
    for (Rows.Example e : rows.examples()) {
      double[] x = e.features().toArray();
      for (int j = 0; j < x.length; j++) {
        units[j] += e.weight() * (x[j] - means[j]) * (x[j] - means[j]);
      }
    }
    double freedom = total - squaredWeights / total;
    return Arrays.stream(units).map(squares -> Math.sqrt(squares / freedom)).toArray();
  }
}
