package tensorlogit.kernel.simd;

import static tensorlogit.kernel.simd.VectorKernel.LANES;

import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.kernel.dense.DensePanel;
import tensorlogit.kernel.dense.MixedRows;

/** Runs a {@link Routine}'s loops on made-up rows. */
final class Rehearsal {
  /** A run that boxes even one vector of each step allocates more than this. */
  static final long BYTES_IF_BOXED = 4 << 10;

  private static final int ROWS = DensePanel.MAX_ROWS;
  private static final int CALLS = 8;

  /** The compiler leaves out what it has never seen, and would start again on meeting it. */
  private static final int[] LENGTHS = {ROWS, ROWS, 5 * LANES + 1, LANES, 1};

  private final double[] x = new double[VectorGram.HEIGHT * ROWS];
  private final double[] strip = new double[VectorGram.STRIP * ROWS];
  private final double[] out = new double[ROWS];
  private final int[] columns = new int[ROWS];
  private final MixedRows mixed = new MixedRows(3 * LANES);
  private final MixedRows empty = new MixedRows(3 * LANES);

  Rehearsal() {
    Arrays.setAll(x, i -> i % 7 - 3);
    DensePanel panel = new DensePanel(x, 0, ROWS, VectorGram.HEIGHT);
    mixed.load(panel, 0, IntStream.rangeClosed(0, ROWS).toArray(), new int[ROWS], null);
    empty.load(panel, 0, new int[ROWS + 1], new int[0], null);
  }

  void run(Routine routine, Loops loops) {
    for (int call = 0; call < CALLS; call++) {
      for (int n : LENGTHS) {
        switch (routine) {
          case MARGINS -> {
            loops.addFourColumns(x, 0, n, x, 0, out);
            loops.addColumn(x, 0, n, 1, out);
          }
          case COLUMN_SUMS -> loops.dotFour(x, 0, n, 2 * n, 3 * n, x, n, out);
          case MOMENTS -> loops.momentsByLane(x, 0, n, x, out);
          case EXP -> {
            Arrays.fill(out, -1);
            loops.exp(out, n);
          }
          case CROSS -> loops.addCrossStrip(n == 1 ? empty : mixed, 0, x, out);
          case LINES -> {
            int from = n == 1 ? n : 0;
            loops.gatherFour(columns, x, from, n, 0, strip, out);
            loops.gatherOne(columns, x, from, n, 0, strip, out);
            loops.scatterFour(columns, x, from, n, 0, out, strip);
            loops.scatterOne(columns, x, from, n, 0, out, strip);
          }
          case GRAM -> loops.multiply(x, 0, strip, n, out);
        }
      }
    }
  }
}
