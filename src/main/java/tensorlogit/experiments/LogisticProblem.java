package tensorlogit.experiments;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.LabeledPoint;
import org.apache.spark.ml.linalg.SparseVector;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.logistic.LogisticSolver;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.paper.PaperRun;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Minimizer;
import tensorlogit.optimize.Optimum;

/** The paper's objective, the plain mean logistic loss, on rows held in memory. */
final class LogisticProblem {
  private final PreparedData rows;
  private final ModelSpec model;
  private final double infimum;

  /** {@code addOnes} gives every row one more feature, which is 1. */
  LogisticProblem(List<LabeledPoint> points, boolean addOnes) {
    List<Block> blocks = new ArrayList<>();
    BlockPacker packer = new BlockPacker(BlockPacker.DEFAULT_BLOCK_BYTES, Kernel.AUTO, blocks::add);
    for (LabeledPoint point : points) {
      SparseVector x = point.features().toSparse();
      packer.add(point.label(), 1, x.size(), x.indices(), x.values(), x.values().length);
    }
    packer.finish();
    rows = PreparedData.of(PassRunner.inMemory(blocks), Kernel.AUTO, 0);
    DataSummary data = rows.summary();
    // The solver leaves constant features out, and its intercept is exactly a column of ones.
    boolean hasOnes =
        IntStream.range(0, data.features())
            .anyMatch(j -> data.least(j) == 1 && data.greatest(j) == 1);
    model = new ModelSpec(2, false, addOnes || hasOnes, false, 0, 0, null);

    Solution best = LogisticSolver.solve(rows, model, SolverSpec.of("tensor", 3), point -> {});
    if (best.status().stoppedShort()) {
      throw new IllegalStateException(
          "The least loss, from which gaps are measured, was not found.");
    }
    infimum = best.findings().completeSeparation() ? 0 : best.objective();
  }

  /** From 0 with the valid constant, until the iterations are up or rounding ends all progress. */
  Curve run(String problem, SolverMethod method, int order, boolean euclidean, int iterations) {
    PaperSpec spec = new PaperSpec(OptionalDouble.empty(), false, euclidean, 2, false);
    Minimizer minimizer = new Minimizer().withMaxIterations(iterations).withTolerance(0);
    PaperRun run = PaperRun.of(rows, model, method, order, spec, minimizer);
    Optimum end = run.optimum();
    return new Curve(
        problem,
        method.label(),
        order,
        end.status(),
        run.details(),
        end.trace(),
        Curve.gapsAbove(infimum, end.trace()));
  }
}
