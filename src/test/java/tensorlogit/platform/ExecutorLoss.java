package tensorlogit.platform;

import static org.apache.spark.sql.functions.expr;

import java.io.File;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.functions;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.platform.TrackedRows.Shape;

/** Kills one of this application's executors, which holds rows of a fit, while a job runs. */
final class ExecutorLoss extends SparkListener {
  /** In an executor: the inputs of which it has computed a partition. */
  private static final Set<File> BEGUN = ConcurrentHashMap.newKeySet();

  /** Its blocks have 600 kB: too large to bring to a driver whose maxResultSize is 2 MB. */
  private static final Shape WIDE = new Shape(8, 500, 10_000, 100);

  private final SparkSession spark;
  private final AtomicReference<ProcessHandle> frozen = new AtomicReference<>();
  private final Map<String, Object> seen = new ConcurrentHashMap<>();

  ExecutorLoss(SparkSession spark) {
    this.spark = spark;
  }

  /**
   * Fits undisturbed, and then with the loss.
   *
   * @param name the data (narrow, wide, steady, averages or checkpoint), a slash, and the moment
   *     (first, middle or proof)
   */
  Map<String, Object> run(String name) {
    String data = name.substring(0, name.indexOf('/'));
    String moment = name.substring(name.indexOf('/') + 1);
    Shape shape = data.equals("wide") ? WIDE : Scenarios.DENSE;
    TensorLogisticRegression estimator = estimator(data, moment);
    File marker = new File("killed-" + UUID.randomUUID()).getAbsoluteFile();
    TrackedRows.Hook hook = moment.equals("first") ? () -> haltInSecondTask(marker) : () -> {};
    TrackedRows rows =
        new TrackedRows(spark, shape, data.equals("narrow") || data.equals("wide"), hook);
    spark.sparkContext().addSparkListener(this);
    try {
      TrackedRows plain = new TrackedRows(spark, shape);
      var undisturbed = estimator.fit(input(data, plain));
      seen.put("expected", Scenarios.describe(undisturbed, plain));
      int last = FitReport.of(undisturbed).cost().iterations();
      seen.put("iterations", last);
      int target = Map.of("first", -1, "middle", last / 2, "proof", last).get(moment);
      estimator.setProgressListener(
          point -> {
            if (point.iteration() == target && seen.putIfAbsent("iteration", target) == null) {
              freeze(rows.readers());
            }
          });
      seen.putAll(Scenarios.describe(estimator.fit(input(data, rows)), rows));
    } catch (Exception e) { // Scala code throws checked exceptions without declaring them.
      seen.put("error", String.valueOf(e));
    } finally {
      spark.sparkContext().removeSparkListener(this);
      killFrozen();
    }
    if (marker.exists()) {
      seen.put("killedIn", "job 1");
    }
    return new LinkedHashMap<>(seen);
  }

  /** Only on wide data and after L-BFGS is the proof sure to need a pass of its own. */
  private static TensorLogisticRegression estimator(String data, String moment) {
    TensorLogisticRegression estimator = OnExecutors.estimator();
    if (data.equals("wide")) {
      return estimator.setRegParam(0.02).setElasticNetParam(0.5);
    }
    return moment.equals("proof")
        ? estimator.setMethod("lbfgs").setRegParam(0.01)
        : estimator.setRegParam(0);
  }

  /** Averages behind a shuffle, whose sums depend on the order in which its files are fetched. */
  private Dataset<Row> input(String data, TrackedRows rows) {
    if (!data.equals("averages") && !data.equals("checkpoint")) {
      return rows.frame();
    }
    spark.conf().set("spark.sql.shuffle.partitions", "8");
    spark.conf().set("spark.sql.adaptive.coalescePartitions.enabled", "false");
    Dataset<Row> averages =
        rows.frame()
            .withColumn("x", functions.vector_to_array(expr("features"), "float64"))
            .groupBy(expr("label"), expr("floor(x[1] * 500)"))
            .agg(expr("avg(x[0]) as a"), expr("avg(x[3]) as b"), expr("avg(x[4]) as c"));
    Dataset<Row> assembled =
        new VectorAssembler()
            .setInputCols(new String[] {"a", "b", "c"})
            .setOutputCol("features")
            .transform(averages);
    if (data.equals("averages")) {
      return assembled;
    }
    spark.sparkContext().setCheckpointDir(new File("checkpoints").getAbsolutePath());
    return assembled.checkpoint(false);
  }

  /** Once in all, ends an executor whose first partition has been cached and counted. */
  private static void haltInSecondTask(File marker) throws IOException {
    if (!BEGUN.add(marker) && marker.createNewFile()) {
      Runtime.getRuntime().halt(137);
    }
  }

  /** Stops the executor that read last, so that the fit's next job cannot end before the kill. */
  private void freeze(List<Long> readers) {
    long pid = readers.get(readers.size() - 1);
    try {
      spark.sparkContext().listenerBus().waitUntilEmpty();
      frozen.set(ProcessHandle.of(pid).orElseThrow());
      if (new ProcessBuilder("bash", "-c", "kill -STOP " + pid).start().waitFor() != 0) {
        throw new IllegalStateException("The executor " + pid + " could not be stopped.");
      }
    } catch (IOException | InterruptedException | TimeoutException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void onJobStart(SparkListenerJobStart job) {
    if (killFrozen()) {
      seen.put("killedIn", job.properties().getProperty("spark.job.description"));
    }
  }

  private boolean killFrozen() {
    ProcessHandle executor = frozen.getAndSet(null);
    return executor != null && executor.destroyForcibly();
  }
}
