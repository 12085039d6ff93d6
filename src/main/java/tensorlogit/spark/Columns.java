package tensorlogit.spark;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.BadRowException;

/** The names of the columns that a fit reads. */
public record Columns(String label, String features, @Nullable String weight)
    implements Serializable {

  /** The fault as a sentence that names its column. */
  String explain(BadRowException fault) {
    String column =
        switch (fault.part()) {
          case LABEL -> "label column '" + label;
          case WEIGHT -> "weight column '" + weight;
          case FEATURES -> "features column '" + features;
        };
    return "The " + column + "' " + fault.getMessage() + ".";
  }
}
