package tensorlogit.benchmark;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The first fit of a job: from Parquet, each in a fresh JVM, beside the bare read. */
@Command(name = "benchmark --cold", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class ColdBenchmark implements Callable<Integer> {
  @Mixin WorkloadOptions workloads = new WorkloadOptions("cold");

  @Option(names = "--output", description = "Where the Parquet files go.")
  Path output = Path.of("target/benchmark");

  @Option(
      names = "--with",
      split = ",",
      description = "Contestants beside the default fit and the read: mllib, distributed or none.")
  List<String> with = List.of("mllib");

  @Option(names = "--runs", description = "JVMs for each of the two, of which the median counts.")
  int runs = 3;

  public static void main(String[] words) {
    System.exit(new CommandLine(new ColdBenchmark()).execute(words));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<Workload> chosen = workloads.chosen();
    for (Workload workload : chosen) {
      Dataset<Row> data = workload.frame(workloads.rows(workload));
      data.write().mode("overwrite").parquet(folder(workload));
      data.unpersist(true);
    }
    System.out.println("| Workload | Job | Seconds | Against the read | Against ours |");
    System.out.println("|---|---|--:|--:|--:|");
    List<Double> overRead = new ArrayList<>();
    List<Double> speedUps = new ArrayList<>();
    for (Workload workload : chosen) {
      Map<String, Double> seconds = measure(workload);
      double ours = seconds.get("tensorlogit");
      seconds.forEach(
          (job, own) ->
              System.out.printf(
                  Locale.ROOT,
                  "| %s | %s | %.2f | %.2f | %.2f |%n",
                  workload.name(),
                  job,
                  own,
                  own / seconds.get("read"),
                  own / ours));
      overRead.add(ours / seconds.get("read"));
      if (seconds.containsKey("mllib")) {
        speedUps.add(seconds.get("mllib") / ours);
      }
    }
    FitBenchmark.printMean("MLlib's default", speedUps);
    FitBenchmark.printMean("the read (our time over its time)", overRead);
    return 0;
  }

  private String folder(Workload workload) {
    return output.resolve(workload.name() + ".parquet").toString();
  }

  private Map<String, Double> measure(Workload workload) throws IOException, InterruptedException {
    Map<String, List<Double>> laps = new LinkedHashMap<>();
    for (int run = 0; run < runs; run++) {
      for (String job : List.of("read", "tensorlogit")) {
        laps.computeIfAbsent(job, any -> new ArrayList<>()).add(inFreshJvm(job, workload));
      }
    }
    for (String peer : with) {
      if (!peer.equals("none")) {
        laps.put(peer, new ArrayList<>(List.of(inFreshJvm(peer, workload))));
      }
    }
    Map<String, Double> medians = new LinkedHashMap<>();
    laps.forEach(
        (job, all) -> {
          Collections.sort(all);
          medians.put(job, all.get(all.size() / 2));
        });
    return medians;
  }

  /** With this JVM's options, but for its first heap size, which spark-submit does not set. */
  private double inFreshJvm(String job, Workload workload)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(ProcessHandle.current().info().command().orElseThrow());
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> !option.startsWith("-Xms") && !option.endsWith("PreTouch"))
        .forEach(command::add);
    command.addAll(
        List.of(
            "-cp",
            System.getProperty("java.class.path"),
            FirstJob.class.getName(),
            job,
            workload.name(),
            folder(workload)));
    Process child =
        new ProcessBuilder(command).redirectError(output.resolve("cold.log").toFile()).start();
    String said = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (child.waitFor() != 0) {
      throw new IOException("The job '%s' failed: see cold.log in %s.".formatted(job, output));
    }
    return Double.parseDouble(said.strip());
  }
}
