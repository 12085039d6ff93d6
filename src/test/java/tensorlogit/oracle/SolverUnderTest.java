package tensorlogit.oracle;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.logistic.LogisticSolver;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.testing.Rows;

/** The one place in this package that knows the solver's classes. */
final class SolverUnderTest {
  private SolverUnderTest() {}

  static Claims fit(SmallProblem problem, Trial.Route route) {
    return fit(problem, route, pass -> {});
  }

  /** {@code listener} hears each pass over the data, as a progress display would name it. */
  static Claims fit(SmallProblem problem, Trial.Route route, Consumer<String> listener) {
    ModelSpec model =
        new ModelSpec(
            problem.classes(),
            problem.multinomial(),
            problem.intercept(),
            problem.standardization(),
            problem.regParam(),
            problem.elasticNet(),
            problem.lower() == null
                ? null
                : new ModelSpec.Bounds(problem.lower(), problem.upper()));
    SolverSpec solver =
        new SolverSpec(
            SolverMethod.named(route.method()),
            3,
            route.maxIterations(),
            route.tolerance(),
            route.inference(),
            route.firth(),
            Kernel.AUTO,
            null,
            PaperSpec.DEFAULT);
    PassRunner runner = partitioned(rows(problem, route.sparse()), route.partitions(), listener);
    PreparedData data = PreparedData.of(runner, Kernel.AUTO, problem.features());
    Solution fit = LogisticSolver.solve(data, model, solver, point -> {});
    return new Claims(
        fit.status().label(),
        fit.coefficients(),
        fit.objective(),
        fit.gapBound(),
        fit.findings().separatedRows(),
        fit.findings().completeSeparation(),
        fit.findings().mayBeSeparated(),
        fit.findings().separatedFeatures(),
        fit.findings().collinearFeatures(),
        fit.likelihood().rank(),
        fit.ran().order(),
        fit.last().tensorSteps(),
        fit.trace());
  }

  static Rows rows(SmallProblem problem, boolean sparse) {
    List<Rows.Example> examples = new ArrayList<>();
    for (int i = 0; i < problem.x().length; i++) {
      Vector x = Vectors.dense(problem.x()[i].clone());
      examples.add(
          new Rows.Example(problem.labels()[i], problem.weights()[i], sparse ? x.toSparse() : x));
    }
    return new Rows(examples);
  }

  private static PassRunner partitioned(Rows rows, int count, Consumer<String> listener) {
    List<List<Block>> partitions =
        IntStream.range(0, count)
            .mapToObj(
                p ->
                    rows.examples().subList(p * rows.size() / count, (p + 1) * rows.size() / count))
            .map(part -> new Rows(part).blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES))
            .toList();
    return new PassRunner() {
      @Override
      public <R extends Pass.Result<R>> R run(Pass<R> pass) {
        listener.accept(pass.description());
        return partitions.stream()
            .map(blocks -> pass.sum(blocks.iterator()))
            .reduce((first, second) -> first.merge(second))
            .orElseThrow();
      }
    };
  }
}
