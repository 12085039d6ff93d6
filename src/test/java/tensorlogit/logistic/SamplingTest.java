package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.BlockPacker;
import tensorlogit.kernel.DataSummary;
import tensorlogit.kernel.DerivativePass;
import tensorlogit.kernel.Kernel;
import tensorlogit.kernel.Pass;
import tensorlogit.kernel.PassRunner;
import tensorlogit.optimize.Status;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.Rows;

/** On many rows the default uses samples, which must never change the answer or the verdict. */
class SamplingTest {
  private static final Rows TALL = Rows.random(new Random(1), 140_000, 4, 2, 0);

  private final List<DerivativePass> passes = new ArrayList<>();

  private Solution fitLikeNewton(Rows rows, double regParam, double elasticNet) {
    PassRunner memory =
        PassRunner.inMemory(rows.blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES));
    PassRunner watched =
        new PassRunner() {
          @Override
          public <R extends Pass.Result<R>> R run(Pass<R> pass) {
            if (pass instanceof DerivativePass derivatives) {
              passes.add(derivatives);
            }
            return memory.run(pass);
          }
        };
    DataSummary data = memory.run(new DataSummary.Gather(Kernel.AUTO, rows.features()));
    ModelSpec model = InMemory.model(rows, regParam, elasticNet);
    Solution fit = LogisticSolver.solve(watched, data, model, InMemory.DEFAULT, point -> {});
    Solution newton =
        LogisticSolver.solve(memory, data, model, SolverSpec.of("newton", 2), point -> {});
    assertThat(fit.status()).isEqualTo(newton.status());
    assertThat(fit.findings()).isEqualTo(newton.findings());
    assertThat(fit.objective()).isCloseTo(newton.objective(), within(1e-11 * newton.objective()));
    assertThat(fit.gapBound().orElseThrow())
        .isBetween(fit.objective() - newton.objective(), 1e-10 * fit.objective());
    return fit;
  }

  @Test
  void rowsSortedByLabelStillGetAWarmStart() {
    Rows sorted =
        new Rows(
            TALL.examples().stream()
                .sorted(Comparator.comparingDouble(Rows.Example::label))
                .toList());
    fitLikeNewton(sorted, 1e-4, 0.5);
    assertThat(passes).anyMatch(pass -> pass.frame().stride() > 1);
  }

  @Test
  void featuresThatTheSampleMissesAreNeitherCollinearNorOverlooked() {
    Rows rows =
        TALL.withFeature(e -> 0)
            .withFeature(e -> 0)
            .plus(
                Rows.of(
                    new double[][] {
                      {0, 1, 1, 1, 1, 1, 0}, {1, 1, 1, 1, 1, 1, 0}, {1, 0, 1, 0, 1, 0, 1}
                    }));
    Solution fit = fitLikeNewton(rows, 0, 0);
    assertThat(passes).anyMatch(pass -> pass.frame().stride() > 1);
    assertThat(fit.status()).isEqualTo(Status.SEPARATED);
    assertThat(fit.findings().separatedFeatures()).containsExactly(5);
    assertThat(fit.findings().collinearFeatures()).isEmpty();
  }

  @Test
  void costlyHessiansAreEstimatedAndTheProofStillHolds() {
    Rows rows = Rows.random(new Random(2), 50_000, 400, 2, 0);
    for (double elasticNet : new double[] {0, 1}) {
      passes.clear();
      fitLikeNewton(rows, 1e-3 * elasticNet, elasticNet);
      assertThat(passes).anyMatch(pass -> pass.curvatureStride() > 1);
    }
  }
}
