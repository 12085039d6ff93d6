package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.wide.WideCosts;
import tensorlogit.optimize.Status;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.Rows;

/** Offsets and penalty factors without a dense Hessian, against the fit that has one. */
class WideExtrasTest {
  private static final int FEATURES = 30;

  @ParameterizedTest
  @CsvSource({
    "2, true, 0, 1, false",
    "2, true, 1, 0, false",
    "2, false, 0, 0, false",
    "3, false, 0.5, 0, false",
    "3, false, 0, 0, false",
    "3, false, 1, 0, false",
    "2, true, 0, 0, true",
    "3, false, 1, 0, true"
  })
  void reachesTheSameOptimum(
      int classes, boolean offset, double elasticNet, double factor, boolean separated) {
    Random random = new Random(classes + (long) (7 * elasticNet));
    Rows rows =
        Rows.random(random, 400, FEATURES - 1, classes, 0.7)
            .withFeature(e -> random.nextInt(8) == 0 && (!separated || e.label() == 1) ? 1 : 0);
    List<Block> blocks =
        offset
            ? rows.withFeature(e -> 3 + random.nextGaussian()).blocksWithLastAsOffset()
            : rows.blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES);
    double[] factors = random.doubles(FEATURES, 0.5, 2).toArray();
    factors[2] = factor;
    factors[FEATURES - 1] = factor;
    ModelSpec model = InMemory.model(rows, 1e-3, elasticNet).withFeatures(null, factors);
    PreparedData data = PreparedData.of(PassRunner.inMemory(blocks), Kernel.AUTO, FEATURES);
    Solution dense = LogisticSolver.solve(data, model, InMemory.DEFAULT, point -> {});
    WideCosts costs =
        new WideCosts(Design.sparse(data.summary(), model, Kernel.AUTO), data.rows().budget());
    Solution wide = WideFit.withoutHessian(data.rows(), costs, InMemory.DEFAULT, "", point -> {});

    assertThat(wide.status())
        .isEqualTo(dense.status())
        .isEqualTo(separated ? Status.SEPARATED : Status.CONVERGED);
    assertThat(wide.findings().separatedRows()).isEqualTo(dense.findings().separatedRows());
    double gap = wide.objective() - dense.objective();
    assertThat(gap).isBetween(-1e-11, 1e-10);
    if (!separated) {
      assertThat(wide.gapBound().orElseThrow()).isBetween(Math.max(0, gap), 1e-9);
    }
  }
}
