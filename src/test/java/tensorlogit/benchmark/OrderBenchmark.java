package tensorlogit.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.logistic.FitListener;
import tensorlogit.logistic.LogisticSolver;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;
import tensorlogit.testing.Rows;

/**
 * What the start earns, and what the third derivative earns: the passes of orders 3 and 2 and of
 * Newton's method from the same points. Counts repeat, so this needs neither Spark nor a quiet
 * machine.
 */
@Command(name = "benchmark --orders", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class OrderBenchmark implements Runnable {
  @Mixin WorkloadOptions workloads = new WorkloadOptions("standard");

  public static void main(String[] words) {
    System.exit(new CommandLine(new OrderBenchmark()).execute(words));
  }

  @Override
  public void run() {
    System.out.println("Passes, with the Hessians among them in brackets.\n");
    System.out.println("| Workload | Start | Order 3 | Order 2 | Newton |\n|---|---|--:|--:|--:|");
    workloads.chosen().forEach(this::measure);
  }

  private void measure(Workload workload) {
    Rows rows = workloads.rows(workload);
    ModelSpec model = workload.model(rows);
    PassRunner runner =
        PassRunner.inMemory(
            workload.repeated(rows).blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES));
    PreparedData data = PreparedData.of(runner, Kernel.AUTO, rows.features());
    // With no iteration allowed, a fit returns the null model.
    double[][] plain = firstPoint(data, model, 0);
    boolean narrow = rows.features() < FitBenchmark.WIDE_FEATURES;
    if (narrow) {
      print(workload, "null model", data, model, plain, true);
      print(workload, "default", data, model, firstPoint(data, model, 1), true);
    } else {
      print(workload, "default", data, model, null, false);
    }
  }

  private static double[][] firstPoint(PreparedData data, ModelSpec model, int iterations) {
    List<double[][]> points = new ArrayList<>();
    FitListener keeper =
        new FitListener() {
          @Override
          public void hear(TracePoint point) {}

          @Override
          public void reached(Supplier<double[][]> coefficients) {
            points.add(coefficients.get());
          }
        };
    LogisticSolver.solve(
        data, model, solver(SolverMethod.TENSOR, 3, OptionalInt.of(iterations), null), keeper);
    return points.get(0);
  }

  private static void print(
      Workload workload,
      String name,
      PreparedData data,
      ModelSpec model,
      double[][] start,
      boolean withNewton) {
    OptionalInt unlimited = OptionalInt.empty();
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %s | %s | %s |%n",
        workload.name(),
        name,
        cost(data, model, solver(SolverMethod.TENSOR, 3, unlimited, start)),
        cost(data, model, solver(SolverMethod.TENSOR, 2, unlimited, start)),
        withNewton ? cost(data, model, solver(SolverMethod.NEWTON, 2, unlimited, start)) : "");
  }

  private static String cost(PreparedData data, ModelSpec model, SolverSpec solver) {
    Solution fit = LogisticSolver.solve(data, model, solver, point -> {});
    return "%s (%s)%s"
        .formatted(
            fit.last().passes(),
            fit.last().hessianPasses(),
            fit.status() == Status.CONVERGED ? "" : ", " + fit.status().label());
  }

  private static SolverSpec solver(
      SolverMethod method, int order, OptionalInt iterations, double[][] start) {
    return new SolverSpec(
        method, order, iterations, 1e-6, false, false, Kernel.AUTO, start, PaperSpec.DEFAULT);
  }
}
