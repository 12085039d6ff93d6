package tensorlogit.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import picocli.CommandLine.Option;
import tensorlogit.Coefficient;
import tensorlogit.input.TrainingData;

/** Bounds on coefficients by name, as the matrices that the estimator takes. */
final class BoundOptions {
  @Option(
      names = "--lower-bound",
      paramLabel = "[NAME=]X",
      description =
          "The least value of a feature's coefficient, of (intercept), or without a name of every feature's. Repeatable.")
  private List<String> lower = new ArrayList<>();

  @Option(
      names = "--upper-bound",
      paramLabel = "[NAME=]X",
      description = "The greatest value, likewise.")
  private List<String> upper = new ArrayList<>();

  /** Gives every class the same bounds. */
  void apply(LogisticRegression estimator, TrainingData data, int coefficientSets) {
    if (lower.isEmpty() && upper.isEmpty()) {
      return;
    }
    List<String> names = new ArrayList<>(data.featureNames());
    names.add(Coefficient.INTERCEPT);
    double[] least = parse("--lower-bound", lower, names, Double.NEGATIVE_INFINITY);
    double[] most = parse("--upper-bound", upper, names, Double.POSITIVE_INFINITY);
    for (int i = 0; i < least.length; i++) {
      if (least[i] > most[i]) {
        throw new IllegalArgumentException(
            "The lower bound of \"" + names.get(i) + "\" is above its upper bound.");
      }
    }
    set(
        least,
        coefficientSets,
        estimator::setLowerBoundsOnCoefficients,
        estimator::setLowerBoundsOnIntercepts);
    set(
        most,
        coefficientSets,
        estimator::setUpperBoundsOnCoefficients,
        estimator::setUpperBoundsOnIntercepts);
  }

  private static void set(
      double[] bounds, int sets, Consumer<Matrix> coefficients, Consumer<Vector> intercepts) {
    int features = bounds.length - 1;
    if (Arrays.stream(bounds, 0, features).anyMatch(Double::isFinite)) {
      coefficients.accept(
          new DenseMatrix(
              sets,
              features,
              IntStream.range(0, sets * features).mapToDouble(i -> bounds[i / sets]).toArray()));
    }
    if (Double.isFinite(bounds[features])) {
      intercepts.accept(
          Vectors.dense(IntStream.range(0, sets).mapToDouble(i -> bounds[features]).toArray()));
    }
  }

  /**
   * The bound of each name, of which the intercept's is last. A named bound beats a general one.
   */
  private static double[] parse(String flag, List<String> given, List<String> names, double none) {
    double[] bounds = new double[names.size()];
    Arrays.fill(bounds, none);
    given.stream()
        .filter(bound -> !bound.contains("="))
        .forEach(bound -> Arrays.fill(bounds, 0, bounds.length - 1, number(flag, bound, none)));
    for (String bound : given) {
      // The last sign, because a level's name has one too.
      int sign = bound.lastIndexOf('=');
      if (sign >= 0) {
        bounds[find(flag, bound.substring(0, sign), names)] =
            number(flag, bound.substring(sign + 1), none);
      }
    }
    return bounds;
  }

  private static int find(String flag, String name, List<String> names) {
    int[] alike =
        IntStream.range(0, names.size()).filter(i -> names.get(i).equalsIgnoreCase(name)).toArray();
    if (!names.contains(name) && alike.length != 1) {
      throw new IllegalArgumentException(
          "%s names \"%s\", which is no feature. They are named as in the coefficient table, such as \"%s\"."
              .formatted(flag, name, names.get(0)));
    }
    return alike.length == 1 ? alike[0] : names.indexOf(name);
  }

  private static double number(String flag, String text, double none) {
    if (text.matches(none < 0 ? "(?i)-inf(inity)?" : "(?i)\\+?inf(inity)?")) {
      return none;
    }
    if (!text.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?")) {
      throw new IllegalArgumentException(
          flag + " takes a number, or NAME=number; \"" + text + "\" is not a number.");
    }
    return Double.parseDouble(text);
  }

  /** The features that are bounded by name. */
  List<String> names() {
    return Stream.concat(lower.stream(), upper.stream())
        .filter(bound -> bound.contains("="))
        .map(bound -> bound.substring(0, bound.lastIndexOf('=')))
        .toList();
  }
}
