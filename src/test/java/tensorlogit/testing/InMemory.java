package tensorlogit.testing;

import java.util.OptionalInt;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.logistic.LogisticSolver;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;

/** Whole fits without Spark. */
public final class InMemory {
  public static final SolverSpec DEFAULT = SolverSpec.of("tensor", 3);
  public static final SolverSpec INFERENCE = solver("tensor", 100, 1e-6, true, false);

  private InMemory() {}

  public static SolverSpec solver(
      String method, int maxIterations, double tolerance, boolean inference, boolean firth) {
    return new SolverSpec(
        SolverMethod.named(method),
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
    PreparedData data = PreparedData.of(runner, solver.kernel(), rows.features());
    return LogisticSolver.solve(data, model, solver, point -> {});
  }

  /** Unpenalised, with the statistics. */
  public static Solution fit(Rows rows) {
    return fit(rows, model(rows, 0, 0), INFERENCE);
  }
}
