package tensorlogit.testing;

import java.util.OptionalInt;
import tensorlogit.kernel.BlockPacker;
import tensorlogit.kernel.DataSummary;
import tensorlogit.kernel.Kernel;
import tensorlogit.kernel.PassRunner;
import tensorlogit.logistic.LogisticSolver;
import tensorlogit.logistic.ModelSpec;
import tensorlogit.logistic.PaperSpec;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.SolverSpec;

/** Whole fits without Spark. */
public final class InMemory {
  public static final SolverSpec DEFAULT = SolverSpec.of(SolverSpec.TENSOR, 3);
  public static final SolverSpec INFERENCE = solver(SolverSpec.TENSOR, 100, 1e-6, true, false);

  private InMemory() {}

  public static SolverSpec solver(
      String method, int maxIterations, double tolerance, boolean inference, boolean firth) {
    return new SolverSpec(
        method,
        3,
        OptionalInt.of(maxIterations),
        tolerance,
        inference,
        firth,
        Kernel.AUTO,
        null,
        PaperSpec.DEFAULT);
  }

  /** MLlib's defaults, apart from the penalty. */
  public static ModelSpec model(Rows rows, double regParam, double elasticNet) {
    return new ModelSpec(
        rows.classes(), rows.classes() > 2, true, true, regParam, elasticNet, null);
  }

  public static Solution fit(Rows rows, ModelSpec model, SolverSpec solver) {
    PassRunner runner =
        PassRunner.inMemory(rows.blocks(solver.kernel(), BlockPacker.DEFAULT_BLOCK_BYTES));
    DataSummary data = runner.run(new DataSummary.Gather(solver.kernel(), rows.features()));
    return LogisticSolver.solve(runner, data, model, solver, point -> {});
  }

  /** Unpenalised, with the statistics. */
  public static Solution fit(Rows rows) {
    return fit(rows, model(rows, 0, 0), INFERENCE);
  }
}
