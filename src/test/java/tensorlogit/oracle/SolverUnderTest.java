package tensorlogit.oracle;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.logistic.LogisticSolver;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.WideRoute;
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
    return fit(problem, route, listener, false);
  }

  /** Without a dense Hessian, as if the problem were wide. */
  static Claims fitWide(SmallProblem problem, Trial.Route route) {
    return fit(problem, route, pass -> {}, true);
  }

  private static Claims fit(
      SmallProblem problem, Trial.Route route, Consumer<String> listener, boolean wide) {
    int features = problem.features() - (problem.lastIsOffset() ? 1 : 0);
    double[][] lower = withoutOffset(problem, problem.lower());
    double[][] upper = withoutOffset(problem, problem.upper());
    boolean bounded =
        lower != null
            && (!problem.lastIsOffset()
                || Stream.of(lower[0], upper[0])
                    .flatMapToDouble(Arrays::stream)
                    .anyMatch(Double::isFinite));
    ModelSpec model =
        new ModelSpec(
            problem.classes(),
            problem.multinomial(),
            problem.intercept(),
            problem.standardization(),
            problem.regParam(),
            problem.elasticNet(),
            bounded ? new ModelSpec.Bounds(lower, upper) : null,
            problem.factors() == null ? null : Arrays.copyOf(problem.factors(), features),
            OptionalInt.empty());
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
    PassRunner runner =
        partitioned(
            rows(problem, route.sparse()), problem.lastIsOffset(), route.partitions(), listener);
    PreparedData data = PreparedData.of(runner, Kernel.AUTO, problem.features());
    Solution fit =
        wide
            ? WideRoute.solve(data, model, solver, point -> {})
            : LogisticSolver.solve(data, model, solver, point -> {});
    return new Claims(
        fit.status().label(),
        problem.lastIsOffset()
            ? new double[][] {SmallProblem.inserted(fit.coefficients()[0], features, 1)}
            : fit.coefficients(),
        fit.objective(),
        fit.gapBound(),
        fit.findings().separatedRows(),
        fit.findings().completeSeparation(),
        fit.findings().mayBeSeparated(),
        fit.findings().separatedFeatures(),
        fit.findings().collinearFeatures(),
        problem.lastIsOffset() ? OptionalInt.empty() : fit.likelihood().rank(),
        fit.ran().order(),
        fit.last().tensorSteps(),
        fit.trace());
  }

  private static double[][] withoutOffset(SmallProblem problem, double[][] bounds) {
    if (!problem.lastIsOffset()) {
      return bounds;
    }
    double[] own = Arrays.copyOf(bounds[0], problem.features());
    own[own.length - 1] = bounds[0][problem.features()];
    return new double[][] {own};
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

  private static PassRunner partitioned(
      Rows rows, boolean lastIsOffset, int count, Consumer<String> listener) {
    List<List<Block>> partitions =
        IntStream.range(0, count)
            .mapToObj(
                p ->
                    rows.examples().subList(p * rows.size() / count, (p + 1) * rows.size() / count))
            .map(Rows::new)
            .map(
                part ->
                    lastIsOffset
                        ? part.blocksWithLastAsOffset()
                        : part.blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES))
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
