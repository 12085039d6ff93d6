package tensorlogit.evaluation;

import java.io.Serializable;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** A model's verdict on one row. */
public record Scorer(LogisticRegressionModel model) implements Serializable {
  static final StructType SCORED =
      new StructType()
          .add("label", DataTypes.IntegerType, false)
          .add("predicted", DataTypes.IntegerType, false)
          .add("weight", DataTypes.DoubleType, false)
          .add("loss", DataTypes.DoubleType, false)
          .add("scores", DataTypes.createArrayType(DataTypes.DoubleType, false), false);

  /** A labelled row as {@link Metrics} takes it. */
  public Row score(Vector features, int label, double weight) {
    double[] logs = logProbabilities(features);
    return RowFactory.create(label, predict(features), weight, -logs[label], logs);
  }

  /** The class that the model's thresholds choose. */
  public int predict(Vector features) {
    return (int) model.predict(features);
  }

  /**
   * By class. Logarithms keep the order and the loss of rows whose probability rounds to 0 or 1.
   */
  public double[] logProbabilities(Vector features) {
    double[] margins = model.predictRaw(features).toArray();
    if (model.interceptVector().size() == 1) {
      margins[0] = 0;
    }
    int top = 0;
    for (int k = 1; k < margins.length; k++) {
      top = margins[k] > margins[top] ? k : top;
    }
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
