package tensorlogit.kernel.block;

import java.util.Arrays;
import tensorlogit.kernel.dense.DensePanel;

/** A view of one chunk of a block. Per-row arrays that go with it are indexed from 0. */
public record Chunk(Block block, int first, int rows) {
  private static final double[] ONES = new double[Block.CHUNK_ROWS];

  static {
    Arrays.fill(ONES, 1);
  }

  public static Chunk of(Block block, int index) {
    int first = block.chunkStarts[index];
    return new Chunk(block, first, block.chunkStarts[index + 1] - first);
  }

  /** Valid until this thread asks for that of another chunk. */
  public DensePanel panel() {
    int width = block.layout.width();
    return block.panel.chunk(first * width, rows, width);
  }

  public boolean isWeighted() {
    return block.extras.weights.length > 0;
  }

  /** The rows' weights, to be read only. They may be returned in {@code buffer}. */
  public double[] weights(double[] buffer) {
    if (!isWeighted()) {
      return ONES;
    }
    System.arraycopy(block.extras.weights, first, buffer, 0, rows);
    return buffer;
  }

  /** The sum of a per-row array. */
  public double total(double[] values) {
    return total(values, rows);
  }

  public static double total(double[] values, int rows) {
    // Four chains, because each addition waits for the one before it.
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i + 4 <= rows; i += 4) {
      s0 += values[i];
      s1 += values[i + 1];
      s2 += values[i + 2];
      s3 += values[i + 3];
    }
    for (; i < rows; i++) {
      s0 += values[i];
    }
    return (s0 + s1) + (s2 + s3);
  }
}
