package tensorlogit.cli;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tensorlogit.optimize.Status;
import tensorlogit.store.SavedModel;

/** The saved model that a command applies. */
final class ModelOptions {
  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      description = "The folder that train --model wrote.")
  private String path = "";

  @Mixin private ThresholdOptions thresholds = new ThresholdOptions();

  SavedModel load(SparkSession spark) throws IOException {
    SavedModel saved = SavedModel.load(spark, path);
    LogisticRegressionModel model = saved.model();
    boolean multinomial = model.interceptVector().size() > 1;
    thresholds.apply(
        saved.classes().size(), multinomial, model::setThreshold, model::setThresholds);
    return saved;
  }

  /** What to say of a model whose fit did not finish. */
  static List<String> warnings(SavedModel saved) {
    return Arrays.stream(Status.values())
        .filter(status -> status.stoppedShort() && status.label().equals(saved.status()))
        .map(status -> "This model's fit stopped short of the optimum (" + status.label() + ").")
        .toList();
  }
}
