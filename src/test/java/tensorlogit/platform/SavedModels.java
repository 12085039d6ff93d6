package tensorlogit.platform;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Saves models in one JVM and scores with them in another. It names no class of the library. */
public final class SavedModels {
  private SavedModels() {}

  /** Loads what {@link #save} left in the working folder. Argument: a JSON file to write. */
  public static void main(String[] args) throws IOException {
    SparkSession spark = SparkSession.builder().getOrCreate();
    Object scores =
        scores(spark, LogisticRegressionModel.load("model"), PipelineModel.load("pipeline"));
    boolean hasJar = SavedModels.class.getResource("/tensorlogit/FitReport.class") != null;
    spark.stop();
    new ObjectMapper().writeValue(new File(args[0]), Map.of("hasJar", hasJar, "scores", scores));
  }

  /** Saves a binary model and a multinomial pipeline, and returns their scores. */
  static Object save(SparkSession spark, LogisticRegression estimator) throws IOException {
    LogisticRegressionModel model = estimator.fit(assembler().transform(rows(spark, 2)));
    PipelineModel pipeline =
        new Pipeline().setStages(new PipelineStage[] {assembler(), estimator}).fit(rows(spark, 3));
    model.save("model");
    pipeline.save("pipeline");
    return scores(spark, model, pipeline);
  }

  private static Object scores(SparkSession spark, Transformer model, Transformer pipeline) {
    return Map.of(
        "model", probabilities(model.transform(assembler().transform(rows(spark, 2)))),
        "pipeline", probabilities(pipeline.transform(rows(spark, 3))));
  }

  private static List<double[]> probabilities(Dataset<Row> scored) {
    return scored.select("probability").collectAsList().stream()
        .map(row -> row.<Vector>getAs(0).toArray())
        .toList();
  }

  private static VectorAssembler assembler() {
    return new VectorAssembler().setInputCols(new String[] {"a", "b"}).setOutputCol("features");
  }

  private static Dataset<Row> rows(SparkSession spark, int classes) {
    return spark
        .range(0, 60, 1, 2)
        .selectExpr("id % " + classes + " as label", "sin(id) + id % 2 as a", "id % 7 as b");
  }
}
