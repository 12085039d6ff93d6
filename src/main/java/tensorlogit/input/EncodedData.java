package tensorlogit.input;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import tensorlogit.input.columns.ColumnChoice.Missing;
import tensorlogit.input.encoding.EncodedRow;
import tensorlogit.input.encoding.RowEncoder;
import tensorlogit.input.table.Table;

/** A table whose rows are encoded for a model, with an account of how it was understood. */
public abstract sealed class EncodedData permits TrainingData, ScoringData {
  final Table table;
  final Missing policy;
  final List<String> description = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();

  EncodedData(Table table, Missing policy) {
    this.table = table;
    this.policy = policy;
  }

  abstract RowEncoder encoder();

  /** The rows that count in a fit or an evaluation. Each action on them scans the files once. */
  public JavaRDD<EncodedRow> rows() {
    Missing missing = policy;
    return table.rows().map(encoder()::encode).filter(row -> row.isUsable(missing));
  }

  /** A few sentences on how the files were understood. */
  public List<String> description() {
    return List.copyOf(description);
  }

  /** What was left out, dropped or assumed. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }
}
