package tensorlogit.cli;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;
import tensorlogit.evaluation.Metrics;
import tensorlogit.evaluation.Scorer;
import tensorlogit.input.EncodedData;

/** What every command has: a console, and a Spark session that starts on first use. */
abstract class SparkCommand implements Callable<Integer> {
  @Mixin private SparkOptions sparkOptions = new SparkOptions();

  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  CommandSpec spec;

  /** Does the work, and returns the exit code. */
  abstract int run(Console console) throws IOException;

  @Override
  public final Integer call() throws IOException {
    return run(Console.of(spec));
  }

  final SparkSession spark() {
    return sparkOptions.session();
  }

  final Configuration hadoop() {
    return sparkOptions.hadoop();
  }

  final Metrics metrics(EncodedData data, LogisticRegressionModel model, List<String> classes) {
    Scorer scorer = new Scorer(model);
    return Metrics.of(
        spark(),
        data.rows().map(row -> scorer.score(row.features(), row.label(), row.weight())),
        classes);
  }
}
