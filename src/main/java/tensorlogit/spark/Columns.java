package tensorlogit.spark;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.BadRowException;

/**
 * The names of the columns that a fit reads.
 *
 * @param shares whether the label is a share between 0 and 1
 */
public record Columns(
    String label,
    String features,
    @Nullable String weight,
    @Nullable String offset,
    @Nullable String trials,
    @Nullable String cluster,
    boolean shares)
    implements Serializable {

  public Columns(String label, String features, @Nullable String weight) {
    this(label, features, weight, null, null, null, false);
  }

  /** Whether each label is successes and failures, and not a class. */
  public boolean hasHalves() {
    return shares || trials != null;
  }

  /** The fault as a sentence that names its column. */
  String explain(BadRowException fault) {
    String column =
        switch (fault.part()) {
          case LABEL -> "label column '" + label;
          case WEIGHT -> "weight column '" + weight;
          case FEATURES -> "features column '" + features;
          case OFFSET -> "offset column '" + offset;
          case TRIALS -> "trials column '" + trials;
          case CLUSTER -> "cluster column '" + cluster;
        };
    return "The " + column + "' " + fault.getMessage() + ".";
  }
}
