package tensorlogit.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.pass.DrawnRows;
import tensorlogit.kernel.pass.SamplePass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.testing.Rows;

class SamplePassTest {
  /** Dense columns between sparse ones, and last a feature that about 100 rows have. */
  private static final Rows ROWS = mixedRows(new Random(1));

  private static final int RARE = ROWS.features() - 1;

  private static Rows mixedRows(Random random) {
    return Rows.random(random, 50_000, 2, 3, 0.7)
        .withFeature(e -> 100 + e.label() + random.nextGaussian())
        .withFeature(e -> random.nextInt(4) == 0 ? 1 : 0)
        .withFeature(e -> 5 + random.nextGaussian())
        .withFeature(e -> random.nextInt(500) == 0 ? 3 : 0)
        .weighted(1, 2, 0.5);
  }

  private static DataSummary summary(PassRunner rows) {
    return rows.run(new DataSummary.Gather(Kernel.AUTO, 0));
  }

  private static List<Block> blocks(Rows rows) {
    return rows.blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES);
  }

  private static final DataSummary ALL = summary(PassRunner.inMemory(blocks(ROWS)));

  private static SamplePass pass(double[] base, double forRare, double longRow) {
    double[] byFeature = new double[ROWS.features()];
    byFeature[RARE] = forRare;
    return new SamplePass(
        ALL.weight(), base, new double[] {1, 1, 1}, byFeature, longRow, Kernel.AUTO);
  }

  private static DrawnRows draw(SamplePass pass, int partitions) {
    DrawnRows sample = pass.sum(List.<Block>of().iterator());
    for (int part = 0; part < partitions; part++) {
      int size = ROWS.size() / partitions;
      Rows slice = new Rows(ROWS.examples().subList(part * size, (part + 1) * size));
      sample = sample.merge(pass.sum(blocks(slice).iterator()));
    }
    return sample;
  }

  @Test
  void certainChancesCopyEveryRowHoweverSmallThePartitions() {
    for (int partitions : new int[] {1, 500}) {
      DrawnRows sample = draw(pass(new double[] {1e9, 1e9, 1e9}, 0, 100), partitions);
      DataSummary copy = summary(PassRunner.inMemory(sample.joined(Kernel.AUTO)));
      assertThat(copy.rows()).isEqualTo(ROWS.size());
      assertThat(copy.weight()).isCloseTo(1, within(1e-12));
      for (int j = 0; j < ROWS.features(); j++) {
        assertThat(copy.mean(j)).isCloseTo(ALL.mean(j), within(1e-11));
        assertThat(copy.deviation(j)).isCloseTo(ALL.deviation(j), within(1e-11));
      }
    }
  }

  @Test
  void unevenChancesStillEstimateEveryMeanAndKeepARareFeatureWhole() {
    SamplePass pass = pass(new double[] {2000, 12_000, 4000}, 1e9, 100);
    DataSummary few = summary(PassRunner.inMemory(draw(pass, 2).joined(Kernel.AUTO)));
    assertThat(few.rows()).isBetween(3000L, 10_000L);
    for (int label = 0; label < 3; label++) {
      assertThat(few.classWeight(label))
          .isCloseTo(ALL.classWeight(label) / ALL.weight(), within(0.02));
    }
    for (int j = 0; j < RARE; j++) {
      assertThat(few.mean(j)).isCloseTo(ALL.mean(j), within(0.06 * ALL.deviation(j)));
    }
    assertThat(few.mean(RARE) * few.weight()).isCloseTo(ALL.mean(RARE), within(1e-14));
  }

  @Test
  void longRowsLoseChanceInProportion() {
    double[] base = {5000, 5000, 5000};
    DataSummary plain =
        summary(PassRunner.inMemory(draw(pass(base, 0, 100), 1).joined(Kernel.AUTO)));
    DataSummary capped =
        summary(PassRunner.inMemory(draw(pass(base, 0, 1), 1).joined(Kernel.AUTO)));
    assertThat(capped.work().sparseEntries()).isLessThan(0.8 * plain.work().sparseEntries());
    assertThat(capped.mean(3)).isCloseTo(ALL.mean(3), within(0.03));
    // The panel's two columns count too, so no row keeps more than half of its chance.
    assertThat(capped.rows()).isLessThan(plain.rows() / 2);
  }

  @Test
  void aSecondDrawGivesTheSameRows() {
    double[] base = new double[3];
    Arrays.fill(base, 3000);
    assertThat(draw(pass(base, 5, 100), 2).blocks().stream().map(Block::fingerprint))
        .isNotEmpty()
        .containsExactlyElementsOf(
            draw(pass(base, 5, 100), 2).blocks().stream().map(Block::fingerprint).toList());
  }
}
