package tensorlogit.spark;

import java.io.Serializable;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/**
 * How rows get their folds.
 *
 * @param column the one that holds each row's fold; null to deal the rows at random, class by class
 * @param clusters null unless a row's cluster decides its fold
 */
public record Folding(
    int count, long seed, @Nullable String column, @Nullable ClusterFolds clusters)
    implements Serializable {

  public Folding(int count, long seed, @Nullable String column) {
    this(count, seed, column, null);
  }

  /** Folds that keep the rows of each cluster together. It runs a job. */
  public static Folding byCluster(Dataset<?> data, String cluster, int count, long seed) {
    return new Folding(count, seed, null, ClusterFolds.of(data, cluster, count, seed));
  }

  /** Whether each partition deals its own rows into piles. */
  public boolean isDealt() {
    return column == null && clusters == null;
  }

  /** A value of the column that is no fold. */
  static final class BadFoldException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    BadFoldException(String message) {
      super(message);
    }
  }

  /** The fold that a value of the column names. */
  int named(@Nullable Double value) {
    if (value == null || !(value >= 0 && value < count) || value != Math.rint(value)) {
      throw new BadFoldException(
          "The fold column '%s' holds %s, but with numFolds %s, folds are whole numbers from 0 to %s."
              .formatted(column, value == null ? "a null" : value, count, count - 1));
    }
    return value.intValue();
  }
}
