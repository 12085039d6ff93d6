package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.pass.DerivativePass;
import tensorlogit.kernel.pass.DrawnRows;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Status;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.Rows;

/** On many rows the default uses samples, which must never change the answer or the verdict. */
class SamplingTest {
  private static final Rows TALL = Rows.random(new Random(1), 140_000, 4, 2, 0);

  private final List<DerivativePass> passes = new ArrayList<>();
  private final List<DrawnRows> samples = new ArrayList<>();
  private long budget = Long.MAX_VALUE;
  private Solution newton;

  private Solution fitLikeNewton(Rows rows, double regParam, double elasticNet) {
    return fitLikeNewton(rows, InMemory.model(rows, regParam, elasticNet));
  }

  private Solution fitLikeNewton(Rows rows, ModelSpec model) {
    PassRunner memory =
        PassRunner.inMemory(rows.blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES));
    PassRunner watched =
        new PassRunner() {
          @Override
          public <R extends Pass.Result<R>> R run(Pass<R> pass) {
            if (pass instanceof DerivativePass derivatives) {
              passes.add(derivatives);
            }
            R result = memory.run(pass);
            if (result instanceof DrawnRows sample) {
              samples.add(sample);
            }
            return result;
          }

          @Override
          public Budget budget() {
            Budget usual = PassRunner.super.budget();
            return new Budget(usual.task(), usual.driver(), budget, usual.threads());
          }
        };
    DataSummary data = memory.run(new DataSummary.Gather(Kernel.AUTO, rows.features()));

    Solution fit =
        LogisticSolver.solve(new PreparedData(watched, data), model, InMemory.DEFAULT, point -> {});
    newton =
        LogisticSolver.solve(
            new PreparedData(memory, data), model, SolverSpec.of("newton", 2), point -> {});
    assertThat(fit.status()).isEqualTo(newton.status());
    assertThat(fit.findings()).isEqualTo(newton.findings());
    assertThat(fit.objective()).isCloseTo(newton.objective(), within(1e-11 * newton.objective()));
    assertThat(fit.gapBound().orElseThrow())
        .isBetween(fit.objective() - newton.objective(), 1e-10 * fit.objective());
    return fit;
  }

  /** A sample is drawn where the driver may receive it, and else left in place. */
  private void assertWarmStart() {
    assertThat(samples).hasSize(budget > 0 ? 1 : 0);
    assertThat(passes.stream().anyMatch(pass -> pass.view().stride() > 1)).isEqualTo(budget == 0);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, Long.MAX_VALUE})
  void rowsSortedByLabelStillGetAWarmStart(long bytes) {
    budget = bytes;
    Rows sorted =
        new Rows(
            TALL.examples().stream()
                .sorted(Comparator.comparingDouble(Rows.Example::label))
                .toList());
    Solution fit = fitLikeNewton(sorted, 1e-4, 0.5);
    assertWarmStart();
    assertThat(fit.trace().get(0).objective()).isLessThan(fit.objective() * (1 + 1e-6));
  }

  @ParameterizedTest
  @ValueSource(longs = {0, Long.MAX_VALUE})
  void rareFeaturesAreNeitherCollinearNorOverlooked(long bytes) {
    budget = bytes;
    Rows rows =
        TALL.withFeature(e -> 0)
            .withFeature(e -> 0)
            .plus(
                Rows.of(
                    new double[][] {
                      {0, 1, 1, 1, 1, 1, 0}, {1, 1, 1, 1, 1, 1, 0}, {1, 0, 1, 0, 1, 0, 1}
                    }));
    Solution fit = fitLikeNewton(rows, 0, 0);
    assertWarmStart();
    assertThat(fit.status()).isEqualTo(Status.SEPARATED);
    assertThat(fit.findings().separatedFeatures()).containsExactly(5);
    assertThat(fit.findings().collinearFeatures()).isEmpty();
  }

  @Test
  void rareClassesAndFeaturesCostFewHessians() {
    Random random = new Random(3);
    Rows rows = Rows.random(random, 140_000, 4, 3, 0);
    rows = rows.mapLabels(y -> y == 2 && random.nextInt(100) > 0 ? 0 : y);
    for (int every : new int[] {50, 500, 5000}) {
      rows =
          rows.withFeature(e -> random.nextInt(e.label() == 1 ? every : 20 * every) == 0 ? 1 : 0);
    }
    Solution fit = fitLikeNewton(rows, 1e-6, 0);
    assertThat(fit.last().hessianPasses()).isLessThanOrEqualTo(newton.last().hessianPasses() / 3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-100, 1e99})
  void weightsOfAnySizeGiveTheSameSample(double unit) {
    fitLikeNewton(TALL.weighted(unit, 3 * unit, 10 * unit), 1e-4, 0);
    assertThat(samples.get(0).rows()).isBetween(14_000, 18_000);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.1, 0.05, 3})
  void boundsHoldEvenWhereTheyForceALossAboveTheNullModels(double least) {
    double none = Double.POSITIVE_INFINITY;
    ModelSpec.Bounds bounds =
        new ModelSpec.Bounds(
            new double[][] {{least, least, least, least, -none}},
            new double[][] {{none, none, none, least + 0.01, none}});
    Solution fit = fitLikeNewton(TALL, new ModelSpec(2, false, true, true, 1e-4, 0, bounds));
    assertWarmStart();
    assertThat(fit.coefficients()[0][3]).isBetween(least, least + 0.01);
  }

  @Test
  void oneRowWithNearlyAllTheWeightDoesNoHarm() {
    fitLikeNewton(TALL.plus(Rows.of(new double[] {1, 1, 2, 0, 1}).weighted(1e9)), 1e-4, 0);
    assertWarmStart();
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
