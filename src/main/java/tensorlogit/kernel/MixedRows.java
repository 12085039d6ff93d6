package tensorlogit.kernel;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A chunk with both a panel and sparse entries, laid out for the products of the two: the panel row
 * by row, and the entries as one flat list. All the Gram matrices of a sweep share it.
 */
public final class MixedRows {
  private final int padding;
  private @Nullable Chunk loaded;
  private double[] panel = new double[0];
  private int stride;
  private int entries;
  private int[] rowOf = new int[0];
  private int[] columnOf = new int[0];
  private double[] valueOf = new double[0];

  /** A row of the panel is padded to a multiple of {@code padding}. */
  MixedRows(int padding) {
    this.padding = padding;
  }

  int strideFor(int width) {
    return (width + padding - 1) / padding * padding;
  }

  void load(Chunk chunk) {
    if (!chunk.equals(loaded)) {
      loaded = chunk;
      transpose(chunk.panel());
      flatten(chunk);
    }
  }

  private void transpose(Panel z) {
    if (stride != strideFor(z.width())) {
      stride = strideFor(z.width());
      panel = new double[stride * Block.CHUNK_ROWS];
    }
    for (int a = 0; a < z.width(); a++) {
      int start = z.start(a);
      for (int i = 0; i < z.rows(); i++) {
        panel[i * stride + a] = z.values()[start + i];
      }
    }
  }

  private void flatten(Chunk chunk) {
    SparseRows rest = chunk.block().rest;
    int from = rest.starts[chunk.first()];
    entries = rest.starts[chunk.first() + chunk.rows()] - from;
    if (entries > rowOf.length) {
      rowOf = new int[2 * entries];
      columnOf = new int[2 * entries];
      valueOf = new double[2 * entries];
    }
    System.arraycopy(rest.columns, from, columnOf, 0, entries);
    if (rest.values == null) {
      Arrays.fill(valueOf, 0, entries, 1);
    } else {
      System.arraycopy(rest.values, from, valueOf, 0, entries);
    }
    for (int i = 0, e = 0; i < chunk.rows(); i++) {
      for (int end = rest.starts[chunk.first() + i + 1] - from; e < end; e++) {
        rowOf[e] = i;
      }
    }
  }

  /** Row i starts at i times the stride. What its padding holds means nothing. */
  public double[] panel() {
    return panel;
  }

  public int stride() {
    return stride;
  }

  public int entries() {
    return entries;
  }

  public int[] rowOf() {
    return rowOf;
  }

  public int[] columnOf() {
    return columnOf;
  }

  public double[] valueOf() {
    return valueOf;
  }
}
