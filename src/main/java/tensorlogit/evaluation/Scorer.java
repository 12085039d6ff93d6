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
    double[] margins = margins(features);
    return RowFactory.create(
        label, predict(features), weight, -logProbabilities(margins)[label], logOdds(margins));
  }

  private double[] margins(Vector features) {
    double[] margins = model.predictRaw(features).toArray();
    if (model.interceptVector().size() == 1) {
      margins[0] = 0;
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
  public int predict(Vector features) {
    return (int) model.predict(features);
  }

  /** By class. Logarithms keep the loss of a row whose probability rounds to 0. */
  public double[] logProbabilities(Vector features) {
    return logProbabilities(margins(features));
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
