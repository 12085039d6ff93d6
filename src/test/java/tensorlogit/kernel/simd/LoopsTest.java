package tensorlogit.kernel.simd;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.kernel.dense.DensePanel;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.dense.MixedRows;
import tensorlogit.testing.Kernels;

/** The change from scalar to vector loops may come at any moment, so it must change no bit. */
class LoopsTest {
  private static final int ROWS = DensePanel.MAX_ROWS;

  @BeforeEach
  void needsTheVectorApi() {
    Kernels.assumePresent(Kernel.VECTOR);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8, 37, ROWS})
  void scalarAndVectorLoopsGiveTheSameBits(int n) {
    Random random = new Random(n);
    double[] x = random.doubles(5 * ROWS).map(u -> Math.tan(3.1 * (u - 0.5))).toArray();
    double[] w = random.doubles((long) VectorGram.STRIP * ROWS).toArray();
    double[] start = random.doubles(ROWS).map(u -> -Math.pow(900, u) + 1).toArray();
    MixedRows mixed = new MixedRows(3 * VectorKernel.LANES);
    int[] starts = IntStream.rangeClosed(0, n).toArray();
    mixed.load(new DensePanel(x, 0, n, 5), 0, starts, random.ints(n, 0, 4).toArray(), w);

    agree(start, (loops, out) -> loops.addFourColumns(x, 3, n, w, 1, out));
    agree(start, (loops, out) -> loops.addColumn(x, 3, n, w[0], out));
    agree(start, (loops, out) -> loops.dotFour(x, 1, n, 2 * n, 3 * n, w, n, out));
    agree(start, (loops, out) -> loops.momentsByLane(x, 2, n, w, out));
    agree(start, (loops, out) -> loops.exp(out, n));
    agree(start, (loops, out) -> loops.addCrossStrip(mixed, 0, w, out));
    agree(start, (loops, out) -> loops.multiply(x, 0, w, n, out));
    int[] lines = random.ints(n, 0, 4).toArray();
    agree(start, (loops, out) -> loops.gatherFour(lines, w, 0, n, 2, x, out));
    agree(start, (loops, out) -> loops.gatherOne(lines, w, 0, n, 2, x, out));
    agree(x, (loops, table) -> loops.scatterFour(lines, w, 0, n, 2, start, table));
    agree(x, (loops, table) -> loops.scatterOne(lines, w, 0, n, 2, start, table));
  }

  @Test
  void bothCutTheExponentialOffAtTheSamePlace() {
    double[] edges = {
      0.0,
      -0.0,
      -Double.MIN_VALUE,
      -700,
      Math.nextDown(-700.0),
      -746,
      -Double.MAX_VALUE,
      Double.NEGATIVE_INFINITY,
      Double.NaN,
      Double.longBitsToDouble(-1)
    };
    double[] x = IntStream.range(0, ROWS).mapToDouble(i -> edges[i % edges.length]).toArray();
    agree(x, (loops, out) -> loops.exp(out, ROWS));
  }

  private static void agree(double[] start, BiConsumer<Loops, double[]> loop) {
    double[] scalar = start.clone();
    double[] vector = start.clone();
    loop.accept(new ScalarLoops(), scalar);
    loop.accept(new VectorLoops(), vector);
    assertThat(scalar).isEqualTo(vector);
  }

  @ParameterizedTest
  @EnumSource
  void theVectorLoopsTakeOverOnceTheyAreCompiled(Routine routine) {
    assertThat(routine.warmUp()).isTrue();
    assertThat(routine.loops(1)).isInstanceOf(VectorLoops.class);
  }
}
