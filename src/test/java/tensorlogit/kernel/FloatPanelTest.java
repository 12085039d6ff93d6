package tensorlogit.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.logistic.Solution;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.Rows;

class FloatPanelTest {
  /** Six dense columns and a sparse one, over several chunks and blocks. */
  private static Rows rows(double factor) {
    Random random = new Random(1);
    return Rows.random(random, 9000, 6, 3, 0)
        .mapFeatures(x -> Arrays.stream(x).map(value -> factor * (float) value).toArray())
        .withFeature(row -> random.nextInt(5) == 0 ? factor : 0);
  }

  private static long bytes(Rows rows) {
    return rows.blocks(Kernel.AUTO, 1 << 16).stream().mapToLong(Block::bytes).sum();
  }

  @Test
  void cellsThatAreExactAsFloatsTakeFourBytes() {
    assertThat(bytes(rows(0x1p200)) - bytes(rows(2))).isEqualTo(4L * 6 * 9000);
  }

  /** A power of two scales every sum exactly, and this one is beyond the range of a float. */
  @Test
  void theyGiveTheFitThatDoublesGive() {
    Rows rows = rows(2);
    Solution floats = InMemory.fit(rows);
    Solution doubles = InMemory.fit(rows(0x1p200));
    double naive = NaiveObjective.of(rows, InMemory.model(rows, 0, 0)).at(floats.coefficients());

    assertThat(floats.objective()).isCloseTo(naive, within(1e-13));
    assertThat(floats.objective()).isCloseTo(doubles.objective(), within(1e-13));
    assertThat(floats.last().passes()).isEqualTo(doubles.last().passes());
  }
}
