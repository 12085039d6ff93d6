package tensorlogit.kernel.pass;

import java.util.Arrays;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockLayout;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.ColumnSlots;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.DensePanel;

/**
 * Sums for {@link ColumnMoments} over consecutive blocks of one layout. Stored values are summed as
 * they are, which is safe because of the layout's shifts.
 */
final class MomentSums {
  /** How many rows stored a value in the column; the others hold a zero. */
  private static final int STORED = 0;

  /** The weight of the stored ones of blocks that keep no values. */
  private static final int ONES = 1;

  private static final int SUM = 2;
  private static final int SQUARES = 3;
  private static final int LEAST = 4;
  private static final int GREATEST = 5;
  private static final int EACH = 6;

  /** A counter for every column repays itself in a block with so many entries for each. */
  private static final int ENTRIES_A_COUNTER = 4;

  private final int features;
  private final BlockLayout layout;

  /** The panel's columns come first. */
  private final ColumnSlots slots;

  private final double[] weightBuffer = new double[Block.CHUNK_ROWS];
  private final double[] found = new double[4];

  /** A slot's sums lie side by side, so that an entry of a rare column misses the cache once. */
  private double[] sums = new double[0];

  private double weight;
  private long rows;

  MomentSums(int features, BlockLayout layout) {
    this.features = features;
    this.layout = layout;
    slots = ColumnSlots.of(features, layout.columns);
    reserve(layout.width());
  }

  boolean takes(Block block) {
    return block.features == features && layout.sameAs(block.layout);
  }

  private void reserve(int count) {
    int old = sums.length;
    sums = Arrays.copyOf(sums, EACH * count);
    for (int at = old; at < sums.length; at += EACH) {
      sums[at + LEAST] = Double.POSITIVE_INFINITY;
      sums[at + GREATEST] = Double.NEGATIVE_INFINITY;
    }
  }

  void add(Block block, DenseKernel dense) {
    boolean counted =
        block.rest.values == null
            && block.extras.weights.length == 0
            && features <= block.rest.columns.length / ENTRIES_A_COUNTER;
    if (counted) {
      count(block.rest.columns);
    }
    for (int index = 0; index < block.chunks(); index++) {
      Chunk chunk = Chunk.of(block, index);
      double[] w = chunk.weights(weightBuffer);
      DensePanel panel = chunk.panel();
      for (int a = 0; a < panel.width(); a++) {
        dense.moments(panel, a, w, found);
        include(EACH * a, found[0], found[1], found[2], found[3]);
        sums[EACH * a + STORED] += chunk.rows();
      }
      if (!block.rest.isEmpty() && !counted) {
        addSparse(chunk, w);
      }
      weight += chunk.total(w);
      rows += chunk.rows();
    }
  }

  /** Unweighted ones need only be counted. */
  private void count(int[] columns) {
    int[] counts = new int[features];
    for (int column : columns) {
      counts[column]++;
    }
    if (sums.length < EACH * features) {
      reserve(features);
    }
    for (int column = 0; column < features; column++) {
      if (counts[column] > 0) {
        int at = EACH * slots.add(column);
        sums[at + STORED] += counts[column];
        sums[at + ONES] += counts[column];
      }
    }
  }

  private void addSparse(Chunk chunk, double[] w) {
    SparseRows rest = chunk.block().rest;
    double[] values = rest.values;
    int first = chunk.first();
    long most = (long) slots.size() + rest.starts[first + chunk.rows()] - rest.starts[first];
    if (EACH * Math.min(features, most) > sums.length) {
      reserve((int) Math.min(features, most + most / 2));
    }
    double[] into = sums;
    for (int i = 0; i < chunk.rows(); i++) {
      int end = rest.starts[first + i + 1];
      for (int e = rest.starts[first + i]; e < end; e++) {
        int at = EACH * slots.add(rest.columns[e]);
        into[at + STORED]++;
        if (values == null) {
          into[at + ONES] += w[i];
        } else {
          double x = values[e];
          include(at, w[i] * x, w[i] * x * x, x, x);
        }
      }
    }
  }

  private void include(int at, double sum, double squares, double least, double greatest) {
    sums[at + SUM] += sum;
    sums[at + SQUARES] += squares;
    if (least < sums[at + LEAST]) {
      sums[at + LEAST] = least;
    }
    if (greatest > sums[at + GREATEST]) {
      sums[at + GREATEST] = greatest;
    }
  }

  ColumnMoments close() {
    int[] columns = slots.sorted();
    double[] values = new double[ColumnMoments.EACH * columns.length];
    for (int place = 0; place < columns.length; place++) {
      int slot = slots.find(columns[place]);
      int at = EACH * slot;
      if (sums[at + ONES] > 0) {
        include(at, sums[at + ONES], sums[at + ONES], 1, 1);
      }
      if (sums[at + STORED] < rows) {
        include(at, 0, 0, 0, 0);
      }
      double mean = sums[at + SUM] / weight;
      double shift = slot < layout.width() ? layout.shifts[slot] : 0;
      int to = ColumnMoments.EACH * place;
      values[to + ColumnMoments.MEAN] = mean + shift;
      values[to + ColumnMoments.SQUARES] = Math.max(0, sums[at + SQUARES] - mean * sums[at + SUM]);
      values[to + ColumnMoments.LEAST] = sums[at + LEAST] + shift;
      values[to + ColumnMoments.GREATEST] = sums[at + GREATEST] + shift;
    }
    return new ColumnMoments(features, weight, columns, values);
  }
}
