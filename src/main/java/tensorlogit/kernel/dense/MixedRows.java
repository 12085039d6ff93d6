package tensorlogit.kernel.dense;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A chunk with both a panel and sparse entries, laid out for the products of the two: the panel row
 * by row, and the entries as one flat list. All the Gram matrices of a sweep share it.
 */
public final class MixedRows {
  private final int padding;

  /** The compressed rows and the first of them, which name the chunk that is loaded. */
  private int[] loadedStarts = new int[0];

  private int loadedFirst;
  private double[] panel = new double[0];
  private int stride;
  private int entries;
  private int[] rowOf = new int[0];
  private int[] columnOf = new int[0];
  private double[] valueOf = new double[0];

  /** A row of the panel is padded to a multiple of {@code padding}. */
  public MixedRows(int padding) {
    this.padding = padding;
  }

  public int strideFor(int width) {
    return (width + padding - 1) / padding * padding;
  }

  /** The sparse entries of z's rows are compressed rows, from row {@code first} on. */
  public void load(
      DensePanel z, int first, int[] starts, int[] columns, double @Nullable [] values) {
    if (starts != loadedStarts || first != loadedFirst) {
      loadedStarts = starts;
      loadedFirst = first;
      transpose(z);
      flatten(z.rows(), first, starts, columns, values);
    }
  }

  private void transpose(DensePanel z) {
    if (stride != strideFor(z.width())) {
      stride = strideFor(z.width());
      panel = new double[stride * DensePanel.MAX_ROWS];
    }
    for (int a = 0; a < z.width(); a++) {
      int start = z.start(a);
      for (int i = 0; i < z.rows(); i++) {
        panel[i * stride + a] = z.values()[start + i];
      }
    }
  }

  private void flatten(
      int rows, int first, int[] starts, int[] columns, double @Nullable [] values) {
    int from = starts[first];
    entries = starts[first + rows] - from;
    if (entries > rowOf.length) {
      rowOf = new int[2 * entries];
      columnOf = new int[2 * entries];
      valueOf = new double[2 * entries];
    }
    System.arraycopy(columns, from, columnOf, 0, entries);
    if (values == null) {
      Arrays.fill(valueOf, 0, entries, 1);
    } else {
      System.arraycopy(values, from, valueOf, 0, entries);
    }
    for (int i = 0, e = 0; i < rows; i++) {
      for (int end = starts[first + i + 1] - from; e < end; e++) {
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
