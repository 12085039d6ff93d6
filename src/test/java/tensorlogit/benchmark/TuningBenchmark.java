package tensorlogit.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.TensorLogisticRegressionCV;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.logistic.path.CrossValidation;
import tensorlogit.logistic.path.FoldedData;
import tensorlogit.logistic.path.Metric;
import tensorlogit.logistic.path.Prediction;
import tensorlogit.logistic.path.Tried;
import tensorlogit.logistic.path.TuningSpec;
import tensorlogit.logistic.path.Validation;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.spark.CachedBlocks;
import tensorlogit.spark.Columns;
import tensorlogit.spark.Folding;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.Rows;

/** Whole cross-validations side by side, with the same folds and penalties. */
@Command(name = "benchmark --tuning", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class TuningBenchmark implements Callable<Integer> {
  private static final int FOLDS = 5;
  private static final double WARM_UP_SECONDS = 3;

  @Mixin WorkloadOptions workloads = new WorkloadOptions("tuning");

  @Option(
      names = "--with",
      split = ",",
      description =
          "Beside ours: mllib, CrossValidator over MLlib's fit; stock, the same over our fit at tol 1e-9; starts, our path from each kind of start; or none.")
  List<String> with = List.of("mllib", "stock", "starts");

  @Option(names = "--runs", description = "Timed runs of ours. CrossValidator is timed once.")
  int runs = 3;

  @Option(names = "--penalties", description = "How many, falling from the workload's regParam.")
  int count = 10;

  @Option(names = "--decades", description = "How far they fall.")
  double decades = 3;

  @Option(names = "--output", description = "Where exported rows go.")
  Path output = Path.of("target/benchmark");

  @Option(names = "--export", description = "Also write the data for the peers in Python.")
  boolean export;

  private final List<Double> narrowSpeedUps = new ArrayList<>();

  /** The mean log loss under each penalty, and the passes that it took, if they are known. */
  private record Curve(double[] losses, String passes) {}

  private record Lap(Stopwatch.Lap time, double cpuSeconds, Curve curve) {}

  public static void main(String[] words) {
    System.exit(new CommandLine(new TuningBenchmark()).execute(words));
  }

  @Override
  public Integer call() throws IOException, TimeoutException {
    List<Workload> chosen = workloads.chosen();
    System.out.println(
        "| Workload | Fit | Seconds | Against ours | CPU seconds | Passes | Jobs | Cached MB | Log loss differs by |");
    System.out.println("|---|---|--:|--:|--:|---|--:|--:|--:|");
    FitBenchmark.warmUpSpark();
    for (Workload workload : chosen) {
      measure(workload);
    }
    FitBenchmark.printMean("MLlib's CrossValidator on narrow data", narrowSpeedUps);
    return 0;
  }

  private void measure(Workload workload) throws IOException, TimeoutException {
    Rows rows = workloads.rows(workload);
    Dataset<Row> unfolded = workload.frame(rows);
    Dataset<Row> data =
        unfolded.withColumn("fold", functions.expr("int(rand(1) * " + FOLDS + ")")).cache();
    data.count();
    double[] penalties =
        IntStream.range(0, count)
            .mapToDouble(
                i -> workload.penalty().regParam() * Math.pow(10, -decades * i / (count - 1)))
            .toArray();
    Lap ours = median(data, frame -> ours(workload, penalties, frame));
    print(workload, "tensorlogit", ours, ours);
    if (with.contains("starts")) {
      for (Prediction start : Prediction.values()) {
        Lap lap = median(data, frame -> path(workload, rows, penalties, start, frame));
        print(workload, "path, prediction " + start.name().toLowerCase(Locale.ROOT), lap, ours);
      }
    }
    if (with.contains("stock")) {
      LogisticRegression exact = new TensorLogisticRegression().setTol(1e-9);
      print(workload, "stock", time(data, frame -> stock(exact, workload, penalties, frame)), ours);
    }
    boolean wide = rows.features() >= FitBenchmark.WIDE_FEATURES;
    if (with.contains("mllib")) {
      Lap lap = time(data, frame -> stock(new LogisticRegression(), workload, penalties, frame));
      print(workload, "mllib", lap, ours);
      if (!wide) {
        narrowSpeedUps.add(lap.time.seconds() / ours.time.seconds());
      }
    }
    if (export) {
      export(workload, rows, wide, penalties, data, ours.curve);
    }
    data.unpersist(true);
    unfolded.unpersist(true);
  }

  private static Curve ours(Workload workload, double[] penalties, Dataset<Row> data) {
    TensorLogisticRegressionCV estimator =
        Contestant.set(new TensorLogisticRegressionCV(), workload)
            .setRegParam(0)
            .setRegParams(penalties)
            .setNumFolds(FOLDS)
            .setFoldCol("fold");
    FitReport report = FitReport.of(estimator.fit(data));
    boolean[] converged = report.tuning().converged();
    if (IntStream.range(0, converged.length).anyMatch(i -> !converged[i])) {
      throw new IllegalStateException(report.warnings().toString());
    }
    return new Curve(
        report.tuning().meanMetrics(),
        passes(report.cost().passes(), report.cost().hessianPasses()));
  }

  /** All but the last fit, which is the same from any start. */
  private static Curve path(
      Workload workload, Rows rows, double[] penalties, Prediction start, Dataset<Row> data) {
    Workload.Shrinkage penalty = workload.penalty();
    try (CachedBlocks blocks =
        new CachedBlocks(
            data,
            new Columns("label", "features", null),
            new Folding(FOLDS, 0, "fold"),
            "path",
            Kernel.AUTO,
            BlockPacker.DEFAULT_BLOCK_BYTES,
            2)) {
      FoldedData folded = FoldedData.of(blocks, FOLDS, false, Kernel.AUTO, rows.features());
      int classes = folded.whole().summary().labels();
      Validation found =
          CrossValidation.run(
              folded,
              new ModelSpec(classes, classes > 2, true, penalty.standardization(), 0, 0, null),
              InMemory.DEFAULT,
              new TuningSpec(
                  penalties,
                  new double[] {penalty.elasticNet()},
                  Metric.LOG_LOSS,
                  false,
                  new double[0],
                  start),
              (tried, done, planned) -> {});
      return new Curve(
          found.tried().stream().mapToDouble(Tried::mean).toArray(),
          passes(found.passes(), found.hessianPasses()));
    }
  }

  private static String passes(int all, int hessians) {
    return "%s (%s Hessian)".formatted(all, hessians);
  }

  private static Curve stock(
      LogisticRegression estimator, Workload workload, double[] penalties, Dataset<Row> data) {
    CrossValidator validator =
        new CrossValidator()
            .setEstimator(Contestant.set(estimator, workload))
            .setEstimatorParamMaps(
                new ParamGridBuilder().addGrid(estimator.regParam(), penalties).build())
            .setEvaluator(new MulticlassClassificationEvaluator().setMetricName("logLoss"))
            .setNumFolds(FOLDS)
            .setFoldCol("fold");
    return new Curve(validator.fit(data).avgMetrics(), "");
  }

  private Lap median(Dataset<Row> data, Function<Dataset<Row>, Curve> work)
      throws TimeoutException {
    for (double spent = 0; spent < WARM_UP_SECONDS; ) {
      spent += time(data, work).time.seconds();
    }
    List<Lap> laps = new ArrayList<>();
    while (laps.size() < runs) {
      laps.add(time(data, work));
    }
    laps.sort(Comparator.comparingDouble(lap -> lap.time.seconds()));
    return laps.get(runs / 2);
  }

  private static Lap time(Dataset<Row> data, Function<Dataset<Row>, Curve> work)
      throws TimeoutException {
    List<Curve> found = new ArrayList<>();
    double[] cpu = new double[1];
    Contestant contestant =
        new Contestant(
            "",
            frame -> {
              double before = Stopwatch.cpuSeconds();
              found.add(work.apply(frame));
              cpu[0] = Stopwatch.cpuSeconds() - before;
              return () -> null;
            });
    Stopwatch.Lap lap = Stopwatch.time(contestant, data);
    return new Lap(lap, cpu[0], found.get(0));
  }

  private static void print(Workload workload, String name, Lap lap, Lap ours) {
    double[] losses = lap.curve.losses;
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %.2f | %.2f | %.1f | %s | %d | %.1f | %.0e |%n",
        workload.name(),
        name,
        lap.time.seconds(),
        lap.time.seconds() / ours.time.seconds(),
        lap.cpuSeconds,
        lap.curve.passes,
        lap.time.jobs(),
        lap.time.cachedBytes() / 1e6,
        IntStream.range(0, losses.length)
            .mapToDouble(i -> Math.abs(losses[i] - ours.curve.losses[i]))
            .max()
            .orElseThrow());
  }

  /** The rows, and beside them three lines: the penalties, our losses, and each row's fold. */
  private void export(
      Workload workload, Rows rows, boolean wide, double[] penalties, Dataset<Row> data, Curve ours)
      throws IOException {
    Files.createDirectories(output);
    Export.write(
        output.resolve(workload.name() + ".rows"), workload, wide, new Referee(workload, rows), 0);
    double[] folds =
        data.select("fold").collectAsList().stream().mapToDouble(row -> row.getInt(0)).toArray();
    Files.write(
        output.resolve(workload.name() + ".folds"),
        List.of(penalties, ours.losses, folds).stream()
            .map(
                line ->
                    Arrays.stream(line).mapToObj(Double::toString).collect(Collectors.joining(" ")))
            .toList());
  }
}
