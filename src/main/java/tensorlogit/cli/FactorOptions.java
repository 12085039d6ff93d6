package tensorlogit.cli;

import static tensorlogit.logistic.spec.Preconditions.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.TensorLogisticRegressionCV;
import tensorlogit.input.TrainingData;
import tensorlogit.input.cells.Words;

/** Penalty factors by name, as the array that the estimator takes. */
final class FactorOptions {
  private static final String FLAG = "--penalty-factor";

  @Option(
      names = FLAG,
      paramLabel = "[NAME=]X",
      description =
          "Multiply the penalty of a feature, of a column's features, or without a name of all. 0 leaves it free. Repeatable.")
  private List<String> given = new ArrayList<>();

  /** A feature's factor beats its column's, and that the general one. */
  void apply(TensorLogisticRegression estimator, TrainingData data) {
    if (given.isEmpty()) {
      return;
    }
    require(
        estimator.isSet(estimator.regParam()) || estimator instanceof TensorLogisticRegressionCV,
        "%s multiplies a penalty, and there is none: add --reg-param or --cv.",
        FLAG);
    List<String> features = data.featureNames();
    List<String> columns =
        data.encoding().terms().stream()
            .flatMap(term -> Collections.nCopies(term.width(), term.column()).stream())
            .toList();
    double[] factors = new double[features.size()];
    int[] ranks = new int[factors.length];
    Arrays.fill(factors, 1);
    for (String one : given) {
      // The last sign, because a level's name has one too.
      int sign = one.lastIndexOf('=');
      double factor = number(one.substring(sign + 1));
      String name = sign < 0 ? "" : spelling(one.substring(0, sign), features, columns);
      for (int j = 0; j < factors.length; j++) {
        int rank =
            sign < 0 ? 0 : features.get(j).equals(name) ? 2 : columns.get(j).equals(name) ? 1 : -1;
        if (rank >= ranks[j]) {
          ranks[j] = rank;
          factors[j] = factor;
        }
      }
    }
    estimator.setPenaltyFactors(factors);
  }

  /** The name as it is written, or else in another case if only one fits. */
  private static String spelling(String typed, List<String> features, List<String> columns) {
    List<String> alike =
        Stream.concat(features.stream(), columns.stream())
            .filter(typed::equalsIgnoreCase)
            .distinct()
            .toList();
    require(
        alike.size() == 1 || alike.contains(typed),
        "%s names %s, which is neither a feature nor a column of features, such as %s.",
        FLAG,
        Words.quote(typed),
        Words.quote(features.get(0)));
    return alike.size() == 1 ? alike.get(0) : typed;
  }

  private static double number(String text) {
    require(
        text.matches("\\+?(\\d{1,20}\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?"),
        "%s takes NAME=X with a number from 0 up, and %s is none.",
        FLAG,
        Words.quote(text));
    return Double.parseDouble(text);
  }
}
