package tensorlogit.kernel;

import java.util.Arrays;

/** A view of one chunk of a block. Per-row arrays that go with it are indexed from 0. */
record Chunk(Block block, int first, int rows) {
  private static final double[] ONES = new double[Block.CHUNK_ROWS];

  static {
    Arrays.fill(ONES, 1);
  }

  static Chunk of(Block block, int index) {
    int first = block.chunkStarts[index];
    return new Chunk(block, first, block.chunkStarts[index + 1] - first);
  }

  Panel panel() {
    int width = block.layout.width();
    return new Panel(block.panel, first * width, rows, width);
  }

  boolean isWeighted() {
    return block.weights != null;
  }

  /** The rows' weights, to be read only. They may be returned in {@code buffer}. */
  double[] weights(double[] buffer) {
    if (block.weights == null) {
      return ONES;
    }
    System.arraycopy(block.weights, first, buffer, 0, rows);
    return buffer;
  }

  /** The sum of a per-row array. */
  double total(double[] values) {
    return total(values, rows);
  }

  static double total(double[] values, int rows) {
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
