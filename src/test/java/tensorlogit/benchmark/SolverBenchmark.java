package tensorlogit.benchmark;

import java.util.Arrays;
import java.util.Locale;
import org.apache.spark.ml.linalg.Vectors;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.Rows;

/**
 * The default fit of each workload, once, on one thread and without Spark: for counts and profiles.
 */
@Command(name = "benchmark --solver", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class SolverBenchmark implements Runnable {
  @Mixin WorkloadOptions workloads = new WorkloadOptions("standard");

  @Option(names = "--trace", description = "Also print every iteration.")
  boolean trace;

  public static void main(String[] words) {
    System.exit(new CommandLine(new SolverBenchmark()).execute(words));
  }

  @Override
  public void run() {
    System.out.println(
        "| Workload | Seconds | "
            + Contestant.Account.HEADERS
            + " | Non-zeros | Objective | Gap | At most |");
    System.out.println("|---|--:|---|--:|--:|--:|---|--:|--:|--:|--:|");
    workloads.chosen().forEach(this::measure);
  }

  private void measure(Workload workload) {
    Rows rows = workloads.rows(workload);
    Rows repeated = workload.repeated(rows);
    ModelSpec model = workload.model(rows);
    long began = System.nanoTime();
    Solution fit = InMemory.fit(repeated, model, InMemory.DEFAULT);
    double seconds = (System.nanoTime() - began) * 1e-9;
    Contestant.Answer answer =
        new Contestant.Answer(
            Arrays.stream(fit.coefficients())
                .map(b -> Vectors.dense(Arrays.copyOf(b, b.length - 1)).toSparse())
                .toList(),
            Arrays.stream(fit.coefficients()).mapToDouble(b -> b[b.length - 1]).toArray(),
            Contestant.Account.of(
                fit.status(), fit.gapBound().orElse(Double.NaN), fit.ran().order(), fit.last()));
    Referee referee = new Referee(workload, rows);
    double[] b = referee.point(answer);
    double objective = referee.objective(b);
    System.out.printf(
        Locale.ROOT,
        "| %s | %.2f | %s | %d | %s | %s |%n",
        workload.name(),
        seconds,
        answer.account().cells(),
        answer.coefficients().stream().mapToInt(own -> own.indices().length).sum(),
        objective,
        referee.optimumNear(b, workloads.refereePasses).gapCells(objective));
    if (trace) {
      fit.trace().forEach(System.out::println);
    }
  }
}
