package tensorlogit;

import java.util.UUID;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.ml.classification.BinaryLogisticRegressionTrainingSummaryImpl;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummary;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummaryImpl;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import scala.Option;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.spark.Columns;

/** Every use of what MLlib keeps private to Scala, though it is public in bytecode. */
final class MllibInternals {
  private MllibInternals() {}

  /** {@code coefficients} are laid out as in {@link ModelSpec}. */
  static LogisticRegressionModel model(String uid, double[][] coefficients, ModelSpec spec) {
    int sets = coefficients.length;
    int features = coefficients[0].length - 1;
    double[] values = new double[sets * features];
    double[] intercepts = new double[sets];
    for (int k = 0; k < sets; k++) {
      System.arraycopy(coefficients[k], 0, values, k * features, features);
      intercepts[k] = coefficients[k][features];
    }
    DenseMatrix dense = new DenseMatrix(sets, features, values, true);
    // A binomial model insists on rows, which compressed() might turn into columns.
    Matrix matrix = dense.compressedRowMajor();
    return new LogisticRegressionModel(
        uid, matrix, Vectors.dense(intercepts).compressed(), spec.classes(), spec.multinomial());
  }

  /** The name of the class that was saved at this path. */
  @SuppressWarnings("deprecation") // Spark 3.5 has no other way.
  static String savedClass(String path, SparkContext context) {
    return DefaultParamsReader.loadMetadata(path, context, "").className();
  }

  /** Gives a model the params that were saved at this path. */
  @SuppressWarnings("deprecation") // Spark 3.5 has no other way.
  static <M extends Params> M withSavedParams(
      String path, SparkContext context, Class<M> type, Supplier<M> model) {
    DefaultParamsReader.Metadata saved =
        DefaultParamsReader.loadMetadata(path, context, type.getName());
    M loaded = model.get();
    saved.getAndSetParams(loaded, Option.empty());
    return loaded;
  }

  /** Gives a model, whose params are set, MLlib's training summary with our report inside. */
  static void attachSummary(
      LogisticRegressionModel model, Dataset<?> data, Columns columns, FitReport report) {
    LogisticRegressionModel scorer = model.copy(ParamMap.empty());
    boolean binary = model.numClasses() <= 2;
    model.setSummary(
        Option.apply(
            LazySummary.of(
                report,
                binary,
                () -> summary(scorer, data, columns, LazySummary.historyOf(report)))));
  }

  private static LogisticRegressionTrainingSummary summary(
      LogisticRegressionModel scorer, Dataset<?> data, Columns columns, double[] history) {
    // The summary needs both columns, even if the user has switched them off.
    if (scorer.getProbabilityCol().isEmpty()) {
      scorer.setProbabilityCol("probability_" + UUID.randomUUID());
    }
    if (scorer.getPredictionCol().isEmpty()) {
      scorer.setPredictionCol("prediction_" + UUID.randomUUID());
    }
    Dataset<Row> scored = scorer.transform(data);
    String probability = scorer.getProbabilityCol();
    String prediction = scorer.getPredictionCol();
    String label = scorer.getLabelCol();
    String features = scorer.getFeaturesCol();
    // MLlib's own mark for "no weights" is a column name that is unlikely to exist.
    String weight = scorer.isDefined(scorer.weightCol()) ? scorer.getWeightCol() : "weightCol";
    if (columns.hasHalves()) {
      label = "success_" + UUID.randomUUID();
      weight = "weight_" + UUID.randomUUID();
      scored = inHalves(scored, columns, label, weight);
    }
    return scorer.numClasses() <= 2
        ? new BinaryLogisticRegressionTrainingSummaryImpl(
            scored, probability, prediction, label, features, weight, history)
        : new LogisticRegressionTrainingSummaryImpl(
            scored, probability, prediction, label, features, weight, history);
  }

  /** MLlib's metrics take classes, so a count or a share becomes its successes and its failures. */
  private static Dataset<Row> inHalves(
      Dataset<Row> rows, Columns columns, String label, String weight) {
    Column successes = functions.col(columns.label()).cast("double");
    Column trials = columns.trials() == null ? functions.lit(1) : functions.col(columns.trials());
    Column own =
        functions
            .when(functions.col(label).equalTo(1), successes)
            .otherwise(trials.minus(successes));
    return rows.withColumn(label, functions.explode(functions.lit(new double[] {0, 1})))
        .withColumn(
            weight, columns.weight() == null ? own : own.multiply(functions.col(columns.weight())))
        .filter(functions.col(weight).gt(0));
  }
}
