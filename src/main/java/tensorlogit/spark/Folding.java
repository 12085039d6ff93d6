package tensorlogit.spark;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How rows get their folds.
 *
 * @param column the one that holds each row's fold; null to deal the rows at random, class by class
 */
public record Folding(int count, long seed, @Nullable String column) implements Serializable {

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
