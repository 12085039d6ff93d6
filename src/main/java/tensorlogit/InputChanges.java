package tensorlogit;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.spark.InputChangedException;

/**
 * Judges input that comes back different when Spark recomputes it. Rounding, or another draw of a
 * sample, leaves it the same data, and the fit goes on. Each reading is compared with the first.
 */
final class InputChanges {
  /** A long fit on spot instances may lose several executors; unstable input never settles. */
  static final int MOST_CHANGES = 8;

  /** Of the rows, of the total weight in any one class, or of the objective. */
  private static final double MOST_SHARE = 0.1;

  /** Of a feature's mean, in standard deviations. */
  private static final double MOST_SHIFT = 0.5;

  /** A deviation that rests on fewer rows than this can halve by chance. */
  private static final double STEADY_ROWS = 30;

  private static final String ADVICE =
      " Make the input repeatable, by writing it to storage or with checkpoint(), and fit again.";

  private final IntFunction<List<String>> featureNames;
  private @Nullable DataSummary first;
  private int changes;

  /** {@code featureNames} gives the names of so many features. */
  InputChanges(IntFunction<List<String>> featureNames) {
    this.featureNames = featureNames;
  }

  /** Counts a change, and throws if the input keeps changing. */
  void count(InputChangedException change) {
    if (++changes > MOST_CHANGES) {
      throw new IllegalStateException(
          "The input changed %s times during the fit: Spark keeps recomputing it, and getting different rows.%s"
              .formatted(changes, ADVICE),
          change);
    }
  }

  /** Takes the summary of each reading, and throws if it is of other data than the first. */
  void admit(DataSummary now) {
    if (first == null) {
      first = now;
      return;
    }
    DataSummary before = first;
    double rows = (double) before.rows();
    requireSame(rows, (double) now.rows(), rows, "the number of rows");
    if (before.features() != now.features()) {
      throw otherData("the number of features", before.features(), now.features());
    }
    if (before.labels() != now.labels()) {
      throw otherData("the greatest label", before.labels() - 1, now.labels() - 1);
    }
    for (int k = 0; k < now.labels(); k++) {
      requireSame(
          before.classWeight(k), now.classWeight(k), before.weight(), "the weight of class " + k);
    }
    IntStream.concat(Arrays.stream(before.occurring()), Arrays.stream(now.occurring()))
        .forEach(j -> compareFeature(before, now, j));
  }

  private void compareFeature(DataSummary before, DataSummary now, int j) {
    double wider = Math.max(before.deviation(j), now.deviation(j));
    // A constant feature varies only by rounding.
    double rounding = 1e-6 * Math.abs(before.mean(j));
    if (Math.abs(now.mean(j) - before.mean(j)) > MOST_SHIFT * wider + rounding) {
      throw otherData("the mean of " + name(now, j), before.mean(j), now.mean(j));
    }
    if (wider > 2 * Math.min(before.deviation(j), now.deviation(j)) + rounding
        && (isSteady(before, j) || isSteady(now, j))) {
      throw otherData(
          "the standard deviation of " + name(now, j), before.deviation(j), now.deviation(j));
    }
  }

  private static boolean isSteady(DataSummary data, int j) {
    double range = data.greatest(j) - data.least(j);
    return Math.pow(data.deviation(j) / range, 2) * data.rows() >= STEADY_ROWS;
  }

  private String name(DataSummary data, int feature) {
    return "feature '" + featureNames.apply(data.features()).get(feature) + "'";
  }

  /** The summaries cannot show that labels and features now go together in another way. */
  void admitObjective(double before, double now) {
    // A tenth of a tiny loss is no evidence.
    requireSame(
        before, now, Math.max(before, MOST_SHARE), "the objective at one and the same point");
  }

  private static void requireSame(double before, double now, double whole, String what) {
    if (!(Math.abs(now - before) <= MOST_SHARE * whole)) {
      throw otherData(what, before, now);
    }
  }

  private static IllegalStateException otherData(String what, double before, double now) {
    return new IllegalStateException(
        "The input changed into other data when Spark recomputed it: %s went from %s to %s.%s"
            .formatted(what, number(before), number(now), ADVICE));
  }

  private static String number(double value) {
    return String.format(Locale.ROOT, value == (long) value ? "%.0f" : "%.4g", value);
  }

  Optional<String> warning(DataSummary last) {
    if (changes == 0) {
      return Optional.empty();
    }
    return Optional.of(
        "The input changed %s during the fit, when Spark recomputed it. The fit went on, and the model and its proof are for the %s rows as they were last read."
            .formatted(changes == 1 ? "once" : changes + " times", last.rows()));
  }
}
