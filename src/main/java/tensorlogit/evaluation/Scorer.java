package tensorlogit.evaluation;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import tensorlogit.OffsetLogisticRegressionModel;
import tensorlogit.input.encoding.EncodedRow;
import tensorlogit.input.encoding.Encoding;
import tensorlogit.input.encoding.RowValues;

/** A model's verdict on one row. */
public record Scorer(LogisticRegressionModel model, boolean numericLabel) implements Serializable {
  /** It adds the offsets itself. */
  public static Scorer of(LogisticRegressionModel model, Encoding encoding) {
    return new Scorer(
        model instanceof OffsetLogisticRegressionModel own ? own.withoutOffset() : model,
        encoding.hasNumericLabel());
  }

  static final StructType SCORED =
      new StructType()
          .add("label", DataTypes.IntegerType, false)
          .add("predicted", DataTypes.IntegerType, false)
          .add("weight", DataTypes.DoubleType, false)
          .add("loss", DataTypes.DoubleType, false)
          .add("scores", DataTypes.createArrayType(DataTypes.DoubleType, false), false)
          .add("rows", DataTypes.IntegerType, false);

  /**
   * A labelled row as {@link Metrics} takes it: a count or a share as its successes and its
   * failures.
   */
  List<Row> score(EncodedRow row) {
    RowValues values = row.values();
    if (!numericLabel) {
      return List.of(score(row, (int) values.label(), values.weight(), 1));
    }
    return List.of(
        score(row, 1, values.weight() * values.label(), 1),
        score(
            row,
            0,
            values.weight() * (values.trials() - values.label()),
            values.label() > 0 ? 0 : 1));
  }

  private Row score(EncodedRow row, int label, double weight, int rows) {
    double[] margins = margins(row);
    return RowFactory.create(
        label, predict(row), weight, -logProbabilities(margins)[label], logOdds(margins), rows);
  }

  private double[] margins(EncodedRow row) {
    double[] margins = model.predictRaw(row.features()).toArray();
    if (model.interceptVector().size() == 1) {
      margins[0] = 0;
      margins[1] += row.values().offset();
    }
    return margins;
  }

  /**
   * Of each class against the rest. They keep apart the rows whose probability rounds to 0 or 1.
   */
  static double[] logOdds(double[] margins) {
    int top = greatest(margins, -1);
    int second = greatest(margins, top);
    double rest = 0;
    for (int k = 0; k < margins.length; k++) {
      rest += k == top || k == second ? 0 : Math.exp(margins[k] - margins[second]);
    }
    double[] odds = logProbabilities(margins);
    for (int k = 0; k < odds.length; k++) {
      odds[k] -= Math.log1p(-Math.exp(odds[k]));
    }
    odds[top] = margins[top] - margins[second] - (Double.isNaN(rest) ? 0 : Math.log1p(rest));
    if (odds.length == 2) {
      odds[second] = -odds[top];
    }
    return odds;
  }

  private static int greatest(double[] margins, int except) {
    int best = except == 0 ? 1 : 0;
    for (int k = best + 1; k < margins.length; k++) {
      best = k != except && margins[k] > margins[best] ? k : best;
    }
    return best;
  }

  /** The class that the model's thresholds choose. */
  public int predict(EncodedRow row) {
    if (row.values().offset() == 0) {
      return (int) model.predict(row.features());
    }
    return 1 / (1 + Math.exp(-margins(row)[1])) > model.getThreshold() ? 1 : 0;
  }

  /** By class. Logarithms keep the loss of a row whose probability rounds to 0. */
  public double[] logProbabilities(EncodedRow row) {
    return logProbabilities(margins(row));
  }

  private static double[] logProbabilities(double[] margins) {
    int top = greatest(margins, -1);
    double[] logs = new double[margins.length];
    double others = 0;
    for (int k = 0; k < margins.length; k++) {
      if (k != top) {
        logs[k] = margins[k] - margins[top];
        others += Math.exp(logs[k]);
      }
    }
    for (int k = 0; k < logs.length; k++) {
      logs[k] -= Math.log1p(others);
    }
    return logs;
  }
}
