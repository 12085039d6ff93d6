package tensorlogit.kernel.block;

import java.io.Serializable;
import java.util.Arrays;

/**
 * What rows have besides their features. It travels with them from the packer into the block, so
 * that every pass finds it there. A class and not a record, because Kryo 4 cannot write records.
 */
public final class RowExtras implements Serializable {
  private static final long serialVersionUID = 1;

  public final int[] labels;

  /** Empty in a block whose weights are all 1. */
  public final double[] weights;

  /** A buffer for so many rows. */
  RowExtras(int capacity) {
    this(new int[capacity], new double[capacity]);
  }

  private RowExtras(int[] labels, double[] weights) {
    this.labels = labels;
    this.weights = weights;
  }

  void copy(int row, RowExtras source, int sourceRow) {
    labels[row] = source.labels[sourceRow];
    weights[row] = source.weights[sourceRow];
  }

  /** The first rows of this buffer, as a block keeps them. */
  RowExtras first(int rows) {
    return new RowExtras(
        Arrays.copyOf(labels, rows),
        Arrays.copyOf(weights, BlockBuilder.allOnes(weights, rows) ? 0 : rows));
  }

  long bytes() {
    return 4L * labels.length + 8L * weights.length;
  }
}
