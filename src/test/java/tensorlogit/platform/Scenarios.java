package tensorlogit.platform;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.expressions.UserDefinedFunction;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.RDDInfo;
import org.apache.spark.storage.StorageStatus;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.platform.TrackedRows.Shape;

/** Fits under the conditions of a cluster. Arguments: a JSON file to write, then scenarios. */
public final class Scenarios {
  static final Shape DENSE = new Shape(8, 2000, 30, 30);
  private static final Shape WIDE = new Shape(8, 500, 100_000, 20);
  private static final Shape SPARSE = new Shape(40, 200, 60, 4);
  private static final Shape LARGE = new Shape(8, 30_000, 100, 100);
  private static final Shape MANY_PARTITIONS = new Shape(10_000, 5, 1000, 10);

  private final SparkSession spark = SparkSession.builder().getOrCreate();

  private Scenarios() {}

  public static void main(String[] args) throws Exception {
    Scenarios scenarios = new Scenarios();
    Map<String, Object> seen = new LinkedHashMap<>();
    try {
      for (String name : List.of(args).subList(1, args.length)) {
        long start = System.nanoTime();
        seen.put(name, scenarios.run(name));
        System.out.printf("%s: %.1f s%n", name, (System.nanoTime() - start) / 1e9);
      }
    } finally {
      scenarios.spark.stop();
    }
    new ObjectMapper().writeValue(new File(args[0]), seen);
  }

  private Object run(String name) throws Exception {
    if (name.matches("\\d+x\\d+x\\d+")) {
      // Partitions, rows in each, and dense features.
      int[] size = Arrays.stream(name.split("x", -1)).mapToInt(Integer::parseInt).toArray();
      return Sizing.measure(spark, new Shape(size[0], size[1], size[2], size[2]));
    }
    if (name.startsWith("lose/")) {
      Map<String, Object> seen = new ExecutorLoss(spark).run(name.substring("lose/".length()));
      seen.put("leftCached", spark.sparkContext().isStopped() ? -1 : leftCached());
      return seen;
    }
    return switch (name) {
      case "dense" -> fit(estimator(), DENSE);
      case "sparse" -> fit(estimator().setElasticNetParam(0.5), SPARSE);
      case "multinomial" -> fit(estimator().setFamily("multinomial"), DENSE);
      case "firth" -> fit(estimator().setRegParam(0).setFirth(true).setInference(true), DENSE);
      case "lbfgs" -> fit(estimator().setMethod("lbfgs").setRegParam(1), DENSE);
      case "wide" -> fit(estimator().setRegParam(1), WIDE);
      case "many-partitions" ->
          Sizing.withJobs(
              spark, () -> fit(estimator().setRegParam(1).setMethod("newton"), MANY_PARTITIONS));
      case "cached-partitions" -> cachedInSmallPartitions();
      case "large" -> watchingStorage();
      case "fifty-fits" -> fiftyFits();
      case "save" -> SavedModels.save(spark, estimator());
      default -> throw new IllegalArgumentException("There is no scenario " + name);
    };
  }

  private static TensorLogisticRegression estimator() {
    return OnExecutors.estimator();
  }

  private Map<String, Object> fit(TensorLogisticRegression estimator, Shape shape) {
    return fit(estimator, new TrackedRows(spark, shape));
  }

  private static Map<String, Object> fit(TensorLogisticRegression estimator, TrackedRows rows) {
    return describe(estimator.fit(rows.frame()), rows);
  }

  static Map<String, Object> describe(LogisticRegressionModel model, TrackedRows rows) {
    FitReport report = FitReport.of(model);
    return new LinkedHashMap<>(
        Map.of(
            "status", report.status().label(),
            "estimates", estimates(model),
            "rows", report.rows(),
            "objective", report.objective(),
            "warnings", report.warnings(),
            "gapBound", String.valueOf(report.gapBound()),
            "hessianPasses", report.cost().hessianPasses(),
            "partitionsRead", rows.readers().size(),
            "readers", rows.readers().stream().distinct().count()));
  }

  private static double[] estimates(LogisticRegressionModel model) {
    return FitReport.of(model).coefficients().stream().mapToDouble(c -> c.estimate()).toArray();
  }

  private Map<String, Object> watchingStorage() {
    AtomicLong onDisk = new AtomicLong();
    Map<String, Object> seen =
        fit(
            estimator()
                .setProgressListener(
                    point ->
                        onDisk.set(
                            Arrays.stream(spark.sparkContext().getRDDStorageInfo())
                                .mapToLong(RDDInfo::diskSize)
                                .sum())),
            LARGE);
    seen.put("bytesOnDisk", onDisk.get());
    seen.put("storageMemory", executors().mapToLong(StorageStatus::maxMem).sum());
    return seen;
  }

  private static Stream<StorageStatus> executors() {
    return Arrays.stream(SparkEnv.get().blockManager().master().getStorageStatus())
        .filter(status -> !status.blockManagerId().isDriver());
  }

  /** Fits twice on cached input whose neighbouring partitions lie on different executors. */
  private Map<String, Object> cachedInSmallPartitions() throws TimeoutException {
    TrackedRows rows = new TrackedRows(spark, new Shape(100, 40, 10, 10));
    UDF0<Long> process = () -> ProcessHandle.current().pid();
    UserDefinedFunction pid = functions.udf(process, DataTypes.LongType).asNondeterministic();
    Dataset<Row> cached = rows.frame().withColumn("holder", pid.apply()).cache();
    cached.count();
    // A row that is read by another executor than the one that holds it is lost.
    Dataset<Row> atHome = cached.where(cached.col("holder").equalTo(pid.apply()));
    Map<String, Object> seen =
        Sizing.withJobs(spark, () -> describe(estimator().fit(atHome), rows));
    seen.put("again", estimates(estimator().fit(atHome)));
    cached.unpersist(true);
    return seen;
  }

  /** Five problems, ten times each: the first ten fits in turn, and the rest four at a time. */
  private Map<String, Object> fiftyFits() throws Exception {
    Dataset<Row> data = new TrackedRows(spark, new Shape(2, 500, 8, 8)).frame();
    List<Callable<double[]>> fits =
        IntStream.range(0, 50)
            .<Callable<double[]>>mapToObj(
                i -> () -> estimates(estimator().setRegParam(Math.pow(0.1, i % 5)).fit(data)))
            .toList();
    double[][] answers = new double[fits.size()][];
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      int done = 0;
      for (; done < 10; done++) {
        answers[done] = fits.get(done).call();
      }
      for (Future<double[]> fit : threads.invokeAll(fits.subList(done, fits.size()))) {
        answers[done++] = fit.get();
      }
    } finally {
      threads.shutdown();
    }
    return Map.of("answers", answers, "leftCached", leftCached());
  }

  /** The cached RDDs that the driver knows of, and the blocks that executors still hold. */
  private int leftCached() throws InterruptedException {
    // Executors drop blocks in the background.
    for (int tries = 0; tries < 100 && cachedBlocks() > 0; tries++) {
      Thread.sleep(100);
    }
    return spark.sparkContext().getPersistentRDDs().size() + cachedBlocks();
  }

  private static int cachedBlocks() {
    return executors().mapToInt(status -> status.rddBlocks().size()).sum();
  }
}
