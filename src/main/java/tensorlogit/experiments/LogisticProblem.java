package tensorlogit.experiments;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.LabeledPoint;
import org.apache.spark.ml.linalg.SparseVector;
import tensorlogit.kernel.Block;
import tensorlogit.kernel.BlockPacker;
import tensorlogit.kernel.DataSummary;
import tensorlogit.kernel.Kernel;
import tensorlogit.kernel.PassRunner;
import tensorlogit.logistic.LogisticSolver;
import tensorlogit.logistic.ModelSpec;
import tensorlogit.logistic.PaperRun;
import tensorlogit.logistic.PaperSpec;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.SolverSpec;
import tensorlogit.optimize.Minimizer;
import tensorlogit.optimize.Optimum;

/** The paper's objective, the plain mean logistic loss, on rows held in memory. */
final class LogisticProblem {
  private final PassRunner rows;
  private final DataSummary data;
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
    rows = PassRunner.inMemory(blocks);
    data = rows.run(new DataSummary.Gather(Kernel.AUTO, points.get(0).features().size()));
    // The solver leaves constant features out, and its intercept is exactly a column of ones.
    boolean hasOnes =
        IntStream.range(0, data.features())
            .anyMatch(j -> data.least(j) == 1 && data.greatest(j) == 1);
    model = new ModelSpec(2, false, addOnes || hasOnes, false, 0, 0, null);

    Solution best =
        LogisticSolver.solve(rows, data, model, SolverSpec.of(SolverSpec.TENSOR, 3), point -> {});
    if (best.status().stoppedShort()) {
      throw new IllegalStateException(
          "The least loss, from which gaps are measured, was not found.");
    }
    infimum = best.findings().completeSeparation() ? 0 : best.objective();
  }

  /** From 0 with the valid constant, until the iterations are up or rounding ends all progress. */
  Curve run(String problem, String method, int order, boolean euclidean, int iterations) {
    PaperSpec spec = new PaperSpec(OptionalDouble.empty(), false, euclidean, 2, false);
    Minimizer minimizer = new Minimizer().withMaxIterations(iterations).withTolerance(0);
    PaperRun run = PaperRun.of(rows, data, model, method, order, spec, minimizer);
    Optimum end = run.optimum();
    return new Curve(
        problem,
        method,
        order,
        end.status(),
        run.details(),
        end.trace(),
        Curve.gapsAbove(infimum, end.trace()));
  }
}
