package tensorlogit.input.encoding;

import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import tensorlogit.input.columns.ColumnChoice;

/**
 * One row as a model sees it.
 *
 * @param features with stand-ins for what is missing or unseen
 * @param label its class, or -1 if it has none
 * @param weight 1 without a weight column, and NaN if it is missing
 * @param missing the feature columns that it lacks
 * @param unseen the columns in which it has a level or an index that the model does not know
 */
public record EncodedRow(
    Vector features, int label, double weight, List<String> missing, List<String> unseen) {

  /** Whether the row can count in a fit or an evaluation. */
  public boolean isUsable(ColumnChoice.Missing policy) {
    return label >= 0
        && !Double.isNaN(weight)
        && (missing.isEmpty() || policy == ColumnChoice.Missing.IMPUTE);
  }
}
