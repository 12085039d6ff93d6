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
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.benchmark.Stopwatch.Lap;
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

  /** From this many features on, no peer that needs a dense Hessian runs. */
  static final int WIDE_FEATURES = 4000;

  @Mixin WorkloadOptions workloads = new WorkloadOptions("standard");

  @Option(names = "--output", description = "Where plots and exported rows go.")
  Path output = Path.of("target/benchmark");

  @Option(
      names = "--with",
      split = ",",
      description =
          "Contestants beside the default fit: distributed (driverFitMB 0), mllib, mllib-exact, glm, newton, floor, or none. By default all, but only mllib on hashed, one-hot and text workloads.")
  List<String> with;

  @Option(
      names = "--once-above",
      description =
          "A peer whose first fit takes more seconds than this is timed only that once. By default 3 on hashed, one-hot and text workloads, and never on others.")
  Double onceAbove;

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
  private final List<Double> distributedSpeedUps = new ArrayList<>();

  public static void main(String[] words) {
    System.exit(new CommandLine(new FitBenchmark()).execute(words));
  }

  @Override
  public Integer call() throws IOException, TimeoutException {
    Files.createDirectories(output);
    List<Workload> chosen = workloads.chosen();
    System.out.println(
        "| Workload | Fit | Seconds | Against ours | "
            + Contestant.Account.HEADERS
            + " | Jobs | Cached MB | Gap | At most |");
    System.out.println("|---|---|--:|--:|---|--:|--:|--:|---|--:|--:|--:|--:|");
    warmUpSpark();
    for (Workload workload : chosen) {
      measure(workload);
    }
    printMean("MLlib's default", speedUps);
    printMean("MLlib's default, with driverFitMB 0", distributedSpeedUps);
    return 0;
  }

  static void printMean(String against, List<Double> speedUps) {
    if (!speedUps.isEmpty()) {
      System.out.printf(
          Locale.ROOT,
          "%nAgainst %s, geometric mean: %.1f, least: %.1f%n",
          against,
          Math.exp(speedUps.stream().mapToDouble(Math::log).sum() / speedUps.size()),
          Collections.min(speedUps));
    }
  }

  /** Spark's scheduler takes hundreds of jobs to be compiled, which would slow the first rows. */
  static void warmUpSpark() {
    for (int round = 0; round < 12; round++) {
      Dataset<Row> data =
          Rows.random(new Random(1), 300, 20, 2 + round % 2, round % 3 * 0.45).frame(2).cache();
      for (LogisticRegression estimator :
          List.of(
              new TensorLogisticRegression().setDriverFitMB(round % 3 == 0 ? 1 : 0),
              new LogisticRegression())) {
        estimator.setRegParam(0.01).setElasticNetParam(round % 4 < 2 ? 0 : 1).fit(data);
      }
      data.unpersist(true);
    }
  }

  private void measure(Workload workload) throws IOException, TimeoutException {
    Rows rows = workloads.rows(workload);
    boolean wide = rows.features() >= WIDE_FEATURES;
    boolean brief = wide && !Workload.STANDARD.contains(workload);
    List<String> peers =
        with != null
            ? with
            : brief
                ? List.of("mllib")
                : List.of("distributed", "mllib", "mllib-exact", "glm", "newton", "floor");
    Dataset<Row> data = workload.frame(rows);
    Referee referee = new Referee(workload, rows);
    Contestant ours =
        Contestant.of("tensorlogit", Contestant.set(new TensorLogisticRegression(), workload));
    Lap first = Stopwatch.time(ours, data);
    Referee.Enclosure optimum =
        referee.optimumNear(referee.point(first.answer()), workloads.refereePasses);
    Map<Contestant, List<Lap>> laps = new LinkedHashMap<>();
    laps.put(ours, warmUp(ours, data, first));

    List<Contestant> contestants = new ArrayList<>();
    peers.forEach(name -> addPeer(contestants, name, workload, rows, data, optimum.upper()));
    List<Contestant> repeated = new ArrayList<>(List.of(ours));
    double patience =
        onceAbove != null ? onceAbove : brief ? WARM_UP_SECONDS : Double.POSITIVE_INFINITY;
    for (Contestant peer : contestants) {
      // MLlib's code has just had a long run, to find the length of the exact fit.
      boolean warm = peer.name().startsWith("mllib") && peers.contains("mllib-exact");
      Lap lap = warm && Double.isInfinite(patience) ? null : Stopwatch.time(peer, data);
      if (lap != null && lap.seconds() > patience) {
        laps.put(peer, List.of(lap));
      } else {
        laps.put(peer, lap == null ? new ArrayList<>() : warmUp(peer, data, lap));
        repeated.add(peer);
      }
    }
    race(repeated, laps, data);

    double ourSeconds = median(laps.get(ours)).seconds();
    laps.forEach(
        (contestant, all) ->
            print(workload, contestant, median(all), ourSeconds, referee, optimum));
    Map<String, Double> seconds = new LinkedHashMap<>();
    laps.forEach((contestant, all) -> seconds.put(contestant.name(), median(all).seconds()));
    if (seconds.containsKey("mllib")) {
      speedUps.add(seconds.get("mllib") / ourSeconds);
      if (seconds.containsKey("distributed")) {
        distributedSpeedUps.add(seconds.get("mllib") / seconds.get("distributed"));
      }
    }
    if (plot.contains(workload.name())) {
      plot(workload, data, referee, optimum.upper());
    }
    if (export && (wide || rows.classes() == 2)) {
      Export.write(
          output.resolve(workload.name() + ".rows"), workload, wide, referee, optimum.upper());
    }
    data.unpersist(true);
  }

  /** Goes on from a first fit until the code is warm, and returns the laps that count already. */
  private static List<Lap> warmUp(Contestant contestant, Dataset<Row> data, Lap first)
      throws TimeoutException {
    double spent = first.seconds();
    while (spent < WARM_UP_SECONDS) {
      spent += Stopwatch.time(contestant, data).seconds();
    }
    return new ArrayList<>(first.seconds() > LONG_SECONDS ? List.of(first) : List.of());
  }

  private void race(List<Contestant> order, Map<Contestant, List<Lap>> laps, Dataset<Row> data)
      throws TimeoutException {
    for (int run = 0; run < runs; run++) {
      Collections.reverse(order);
      for (Contestant contestant : order) {
        if (laps.get(contestant).size() < runs) {
          laps.get(contestant).add(Stopwatch.time(contestant, data));
        }
      }
    }
  }

  private static void addPeer(
      List<Contestant> all,
      String name,
      Workload workload,
      Rows rows,
      Dataset<Row> data,
      double optimum) {
    boolean narrow = rows.features() < WIDE_FEATURES;
    switch (name) {
      case "mllib" ->
          all.add(Contestant.of(name, Contestant.set(new LogisticRegression(), workload)));
      case "mllib-exact" -> all.add(exactMllib(workload, data, optimum));
      case "none" -> {}
      case "distributed" ->
          all.add(
              Contestant.of(
                  name,
                  Contestant.set(new TensorLogisticRegression().setDriverFitMB(0), workload)));
      case "floor" -> all.add(Contestant.floor());
      case "newton" -> {
        if (narrow) {
          all.add(
              Contestant.of(
                  name, Contestant.set(new TensorLogisticRegression().setMethod(name), workload)));
        }
      }
      case "glm" -> {
        if (narrow && rows.classes() == 2 && workload.penalty().elasticNet() == 0) {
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
      Referee.Enclosure optimum) {
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %.3f | %.2f | %s | %d | %.1f | %s |%n",
        workload.name(),
        contestant.name(),
        lap.seconds(),
        lap.seconds() / ourSeconds,
        lap.answer().account().cells(),
        lap.jobs(),
        lap.cachedBytes() / 1e6,
        lap.answer().coefficients().isEmpty()
            ? " | "
            : optimum.gapCells(referee.objective(referee.point(lap.answer()))));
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
            Math.max(1e-16, referee.objective(referee.point(median(laps).answer())) / optimum - 1);
      }
      chart = chart.plus(Series.marked(ours ? "tensorlogit" : "MLlib", seconds, gaps));
    }
    Files.writeString(output.resolve(workload.name() + ".svg"), chart.toSvg());
  }
}
