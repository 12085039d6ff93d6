package tensorlogit.input.encoding;

import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import tensorlogit.input.columns.ColumnChoice;

/**
 * One row as a model sees it.
 *
 * @param features with stand-ins for what is missing or unseen
 * @param missing the feature columns that it lacks
 * @param unseen the columns in which it has a level or an index that the model does not know
 */
public record EncodedRow(
    Vector features, RowValues values, List<String> missing, List<String> unseen) {

  /** Its class, or -1 if it has none. */
  public int label() {
    return Double.isNaN(values.label()) ? -1 : (int) values.label();
  }

  /** Whether the row can count in a fit or an evaluation. */
  public boolean isUsable(ColumnChoice.Missing policy) {
    return values.isComplete() && (missing.isEmpty() || policy == ColumnChoice.Missing.IMPUTE);
  }
}
