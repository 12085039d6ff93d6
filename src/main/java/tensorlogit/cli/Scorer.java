package tensorlogit.cli;

import java.io.Serializable;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Vector;

/** A model's verdict on one row. */
record Scorer(LogisticRegressionModel model) implements Serializable {

  /** The class that the model's thresholds choose. */
  int predict(Vector features) {
    return (int) model.predict(features);
  }

  /**
   * By class. Logarithms keep the order and the loss of rows whose probability rounds to 0 or 1.
   */
  double[] logProbabilities(Vector features) {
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
