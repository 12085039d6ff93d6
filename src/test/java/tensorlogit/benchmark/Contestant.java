package tensorlogit.benchmark;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.spark.CachedBlocks;
import tensorlogit.spark.Columns;
import tensorlogit.testing.NaiveObjective;

/**
 * One way to fit.
 *
 * @param fit the timed part; it returns a way to read the answer afterwards
 */
record Contestant(String name, Function<Dataset<Row>, Supplier<Answer>> fit) {

  /** {@code coefficients} are as the {@link Referee} takes them, or empty. */
  record Answer(double[] coefficients, String passes) {}

  static <E extends LogisticRegression> E set(E estimator, Workload workload) {
    estimator.setRegParam(workload.regParam()).setElasticNetParam(workload.elasticNet());
    return estimator;
  }

  static double[] flat(LogisticRegressionModel model) {
    return Arrays.stream(NaiveObjective.coefficients(model))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  static Contestant of(String name, LogisticRegression estimator) {
    return new Contestant(
        name,
        data -> {
          LogisticRegressionModel model = estimator.fit(data);
          return () ->
              new Answer(
                  flat(model),
                  estimator instanceof TensorLogisticRegression
                      ? passes(model)
                      : model.summary().totalIterations() + " iterations");
        });
  }

  private static String passes(LogisticRegressionModel model) {
    FitReport report = FitReport.of(model);
    return "%s (%s Hessian)".formatted(report.cost().passes(), report.cost().hessianPasses());
  }

  /** Spark's IRLS, which reads {@code regParam} in its own way. */
  static Contestant glm(Workload workload) {
    return new Contestant(
        "glm",
        data -> {
          GeneralizedLinearRegressionModel model =
              new GeneralizedLinearRegression()
                  .setFamily("binomial")
                  .setRegParam(workload.regParam())
                  .fit(data);
          double[] b = Arrays.copyOf(model.coefficients().toArray(), model.numFeatures() + 1);
          b[b.length - 1] = model.intercept();
          return () -> new Answer(b, model.summary().numIterations() + " iterations");
        });
  }

  /** Reads the rows into blocks, and fits nothing. */
  static Contestant floor() {
    return new Contestant(
        "floor",
        data -> {
          Columns columns = new Columns("label", "features", null);
          try (CachedBlocks blocks =
              new CachedBlocks(
                  data, columns, "floor", Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES, 2)) {
            blocks.run(new DataSummary.Gather(Kernel.AUTO, 0));
          }
          return () -> new Answer(new double[0], "0");
        });
  }
}
