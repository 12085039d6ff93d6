package tensorlogit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.logistic.Solution;

/**
 * Names the features that separate. A category's baseline level has no feature, so the solver can
 * only set its rows apart by moving all the other levels; then the baseline is named, and not they.
 */
final class SeparatingNames {

  /** Separated rows end 30 ahead, and no level that was estimated comes near half of that. */
  private static final double SEPARATED_LOG_ODDS = 15;

  private SeparatingNames() {}

  static List<String> of(
      Solution solution, DataSummary data, StructField column, List<String> features) {
    List<Integer> found = solution.findings().separatedFeatures();
    List<String> names = new ArrayList<>(found.stream().map(features::get).toList());
    if (found.isEmpty() || !column.metadata().contains(CategoryColumns.METADATA)) {
      return names;
    }
    for (Metadata category : column.metadata().getMetadataArray(CategoryColumns.METADATA)) {
      if (!category.contains("baseline")) {
        continue;
      }
      int first = (int) category.getLong("first");
      int end = first + (int) category.getLong("width");
      double[] baseline = atBaseline(solution.coefficients(), data, first, end);
      IntPredicate isSeparated = j -> isExtreme(baseline, solution.coefficients(), j);
      if (isSeparated.test(-1)
          && found.stream().anyMatch(j -> j >= first && j < end && !isSeparated.test(j))) {
        names.removeAll(features.subList(first, end));
        names.add(category.getString("baseline"));
        IntStream.range(first, end).filter(isSeparated).forEach(j -> names.add(features.get(j)));
      }
    }
    return names;
  }

  /** The margins of a row with this category at its baseline, and all else at the mean. */
  private static double[] atBaseline(
      double[][] coefficients, DataSummary data, int first, int end) {
    return Arrays.stream(coefficients)
        .mapToDouble(
            b ->
                b[data.features()]
                    + IntStream.range(0, data.features())
                        .filter(j -> j < first || j >= end)
                        .mapToDouble(j -> b[j] * data.mean(j))
                        .sum())
        .toArray();
  }

  /** For the level with this feature, or for the baseline if it is -1. */
  private static boolean isExtreme(double[] baseline, double[][] coefficients, int feature) {
    // A binomial model's other class has the margin 0.
    double[] margins = Arrays.copyOf(baseline, Math.max(2, baseline.length));
    for (int k = 0; k < baseline.length && feature >= 0; k++) {
      margins[k] += coefficients[k][feature];
    }
    Arrays.sort(margins);
    return margins[margins.length - 1] - margins[0] > SEPARATED_LOG_ODDS;
  }
}
