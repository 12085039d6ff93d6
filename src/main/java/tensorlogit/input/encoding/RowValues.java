package tensorlogit.input.encoding;

import org.jspecify.annotations.Nullable;

/**
 * What a row has besides its features. A value that is missing is NaN, or null.
 *
 * @param label its class, its successes or its share
 * @param weight 1 without a weight column
 * @param offset 0 without a column of offsets
 * @param trials 1 without a column of trials
 * @param cluster empty without a column of clusters
 */
public record RowValues(
    double label, double weight, double offset, double trials, @Nullable String cluster) {

  boolean isComplete() {
    return cluster != null
        && !(Double.isNaN(label)
            || Double.isNaN(weight)
            || Double.isNaN(offset)
            || Double.isNaN(trials));
  }
}
