package tensorlogit.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.benchmark.Stopwatch.Lap;
import tensorlogit.kernel.block.Limits;
import tensorlogit.report.Axis;
import tensorlogit.report.Chart;
import tensorlogit.report.Series;
import tensorlogit.testing.Rows;

/** Whole fits, side by side in one Spark session, on the same cached DataFrame. */
@Command(name = "benchmark", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class FitBenchmark implements Callable<Integer> {
  private static final double PEER_GAP = 1e-8;
  private static final int MOST_ITERATIONS = 300;

  /** The compiler needs time, and not a count of runs. */
  private static final double WARM_UP_SECONDS = 3;

  /** A first fit that takes longer spends nearly all its time warm, and counts. */
  private static final double LONG_SECONDS = 20;

  @Parameters(description = "Workloads; by default the ten standard ones.")
  List<String> names = new ArrayList<>();

  @Option(
      names = "--data",
      description = "The folder with a9a, w8a, covtype.20k.data and reuters.trn.")
  Path folder = Path.of("../shared/data");

  @Option(names = "--output", description = "Where plots and exported rows go.")
  Path output = Path.of("target/benchmark");

  @Option(names = "--with", split = ",", description = "Contestants beside the default fit.")
  List<String> with = List.of("mllib", "mllib-exact", "glm", "newton", "floor");

  @Option(names = "--runs", description = "Timed runs of each, of which the median counts.")
  int runs = 3;

  @Option(
      names = "--plot",
      description = "Workloads for which to plot gap against time.",
      split = ",")
  List<String> plot = List.of();

  @Option(names = "--export", description = "Also write the data for the peers in Python.")
  boolean export;

  private final List<Double> speedUps = new ArrayList<>();

  public static void main(String[] words) {
    System.exit(new CommandLine(new FitBenchmark()).execute(words));
  }

  @Override
  public Integer call() throws IOException, TimeoutException {
    Files.createDirectories(output);
    List<Workload> chosen =
        names.isEmpty() ? Workload.STANDARD : names.stream().map(FitBenchmark::named).toList();
    System.out.println(
        "| Workload | Fit | Seconds | Against ours | Passes | Jobs | Cached MB | Gap |");
    System.out.println("|---|---|--:|--:|---|--:|--:|--:|");
    warmUpSpark();
    for (Workload workload : chosen) {
      measure(workload);
    }
    speedUps.stream()
        .mapToDouble(Math::log)
        .average()
        .ifPresent(
            mean ->
                System.out.printf(
                    Locale.ROOT,
                    "%nAgainst MLlib's default, geometric mean: %.1f%n",
                    Math.exp(mean)));
    return 0;
  }

  /** Spark's scheduler takes hundreds of jobs to be compiled, which would slow the first rows. */
  private static void warmUpSpark() {
    Dataset<Row> data = Rows.random(new Random(1), 300, 20, 3, 0.5).frame(2).cache();
    for (int round = 0; round < 12; round++) {
      new TensorLogisticRegression().setRegParam(0.1).fit(data);
      new LogisticRegression().setRegParam(0.1).fit(data);
    }
    data.unpersist(true);
  }

  private static Workload named(String name) {
    List<Workload> all =
        Stream.concat(Workload.STANDARD.stream(), Workload.TENTHS.stream()).toList();
    return all.stream()
        .filter(workload -> workload.name().equals(name))
        .findAny()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "The workloads are " + all.stream().map(Workload::name).toList()));
  }

  private void measure(Workload workload) throws IOException, TimeoutException {
    Rows rows = workload.source().apply(folder);
    Dataset<Row> data = workload.frame(rows);
    Referee referee = new Referee(workload, rows);
    Contestant ours =
        Contestant.of("tensorlogit", Contestant.set(new TensorLogisticRegression(), workload));
    double optimum = referee.optimumNear(Stopwatch.time(ours, data).answer().coefficients());
    List<Contestant> contestants = new ArrayList<>(List.of(ours));
    with.forEach(name -> addPeer(contestants, name, workload, rows, data, optimum));

    Map<Contestant, List<Lap>> laps = race(contestants, data);
    double ourSeconds = median(laps.get(ours)).seconds();
    laps.forEach(
        (contestant, all) ->
            print(workload, contestant, median(all), ourSeconds, referee, optimum));
    if (plot.contains(workload.name())) {
      plot(workload, data, referee, optimum);
    }
    if (export && rows.classes() == 2 && rows.features() < Limits.HESSIAN) {
      Export.write(output.resolve(workload.name() + ".rows"), workload, rows, referee, optimum);
    }
    data.unpersist(true);
  }

  private Map<Contestant, List<Lap>> race(List<Contestant> contestants, Dataset<Row> data)
      throws TimeoutException {
    Map<Contestant, List<Lap>> laps = new LinkedHashMap<>();
    for (Contestant contestant : contestants) {
      laps.put(contestant, new ArrayList<>());
      // MLlib's code has just had a long run, to find the length of the exact fit.
      boolean warm = contestant.name().startsWith("mllib") && with.contains("mllib-exact");
      for (double spent = 0; spent < WARM_UP_SECONDS && !warm; ) {
        Lap lap = Stopwatch.time(contestant, data);
        spent += lap.seconds();
        if (lap.seconds() > LONG_SECONDS) {
          laps.get(contestant).add(lap);
        }
      }
    }
    List<Contestant> order = new ArrayList<>(contestants);
    for (int run = 0; run < runs; run++) {
      Collections.reverse(order);
      for (Contestant contestant : order) {
        if (laps.get(contestant).size() < runs) {
          laps.get(contestant).add(Stopwatch.time(contestant, data));
        }
      }
    }
    return laps;
  }

  private static void addPeer(
      List<Contestant> all,
      String name,
      Workload workload,
      Rows rows,
      Dataset<Row> data,
      double optimum) {
    boolean narrow = rows.features() < Limits.HESSIAN;
    switch (name) {
      case "mllib" ->
          all.add(Contestant.of(name, Contestant.set(new LogisticRegression(), workload)));
      case "mllib-exact" -> all.add(exactMllib(workload, data, optimum));
      case "floor" -> all.add(Contestant.floor());
      case "newton" -> {
        if (narrow) {
          all.add(
              Contestant.of(
                  name, Contestant.set(new TensorLogisticRegression().setMethod(name), workload)));
        }
      }
      case "glm" -> {
        if (narrow && rows.classes() == 2 && workload.elasticNet() == 0) {
          all.add(Contestant.glm(workload));
        }
      }
      default -> throw new IllegalArgumentException("There is no contestant named " + name);
    }
  }

  /** MLlib, stopped by hindsight at the first iteration within the gap. */
  private static Contestant exactMllib(Workload workload, Dataset<Row> data, double optimum) {
    LogisticRegression estimator =
        Contestant.set(new LogisticRegression(), workload)
            .setTol(1e-11)
            .setMaxIter(MOST_ITERATIONS);
    double[] history = estimator.fit(data).summary().objectiveHistory();
    int enough =
        IntStream.range(0, history.length)
            .filter(i -> history[i] <= optimum * (1 + PEER_GAP))
            .findFirst()
            .orElse(MOST_ITERATIONS);
    return Contestant.of("mllib-exact", estimator.setMaxIter(enough));
  }

  private static Lap median(List<Lap> laps) {
    return laps.stream()
        .sorted(Comparator.comparingDouble(Lap::seconds))
        .toList()
        .get(laps.size() / 2);
  }

  private void print(
      Workload workload,
      Contestant contestant,
      Lap lap,
      double ourSeconds,
      Referee referee,
      double optimum) {
    double[] b = lap.answer().coefficients();
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %.3f | %.2f | %s | %d | %.1f | %s |%n",
        workload.name(),
        contestant.name(),
        lap.seconds(),
        lap.seconds() / ourSeconds,
        lap.answer().passes(),
        lap.jobs(),
        lap.cachedBytes() / 1e6,
        b.length == 0
            ? ""
            : String.format(Locale.ROOT, "%.0e", referee.objective(b) / optimum - 1));
    if (contestant.name().equals("mllib")) {
      speedUps.add(lap.seconds() / ourSeconds);
    }
  }

  /** Each point is a whole fit of its own, cut short by {@code maxIter}. */
  private void plot(Workload workload, Dataset<Row> data, Referee referee, double optimum)
      throws IOException, TimeoutException {
    Chart chart =
        Chart.of(
            workload.name(), Axis.linear("seconds for the whole fit"), Axis.log("relative gap"));
    for (LogisticRegression estimator :
        List.of(new TensorLogisticRegression(), new LogisticRegression().setTol(0))) {
      boolean ours = estimator instanceof TensorLogisticRegression;
      int[] limits = ours ? new int[] {0, 1, 2, 100} : new int[] {5, 20, 50, 100, 150};
      double[] seconds = new double[limits.length];
      double[] gaps = new double[limits.length];
      for (int i = 0; i < limits.length; i++) {
        Contestant cut =
            Contestant.of("", Contestant.set(estimator, workload).setMaxIter(limits[i]));
        List<Lap> laps = new ArrayList<>();
        for (int run = 0; run < runs; run++) {
          laps.add(Stopwatch.time(cut, data));
        }
        seconds[i] = median(laps).seconds();
        gaps[i] =
            Math.max(1e-16, referee.objective(median(laps).answer().coefficients()) / optimum - 1);
      }
      chart = chart.plus(Series.marked(ours ? "tensorlogit" : "MLlib", seconds, gaps));
    }
    Files.writeString(output.resolve(workload.name() + ".svg"), chart.toSvg());
  }
}
