package tensorlogit.kernel.block;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Compressed sparse rows, and their kernels. Each works on {@code count} rows from {@code first},
 * with per-row arrays indexed from 0. Rows of zeros and ones, the commonest kind, store no values
 * and have loops of their own.
 */
public final class SparseRows implements Serializable {
  private static final long serialVersionUID = 1;

  /** Where each row's entries begin, then their count. */
  public final int[] starts;

  /** Ascending within a row. */
  public final int[] columns;

  /** Null when all are 1. */
  public final double @Nullable [] values;

  SparseRows(int[] starts, int[] columns, double @Nullable [] values) {
    this.starts = starts;
    this.columns = columns;
    this.values = values;
  }

  public boolean isEmpty() {
    return columns.length == 0;
  }

  long bytes() {
    return 4L * (starts.length + columns.length) + (values == null ? 0 : 8L * values.length);
  }

  /** out += X b. */
  public void addMargins(int first, int count, double[] b, double[] out) {
    double[] x = values;
    for (int i = 0; i < count; i++) {
      int from = starts[first + i];
      int to = starts[first + i + 1];
      out[i] += x == null ? gather(from, to, b) : gather(from, to, b, x);
    }
  }

  private double gather(int from, int to, double[] b) {
    double sum = 0;
    for (int e = from; e < to; e++) {
      sum += b[columns[e]];
    }
    return sum;
  }

  private double gather(int from, int to, double[] b, double[] x) {
    double sum = 0;
    for (int e = from; e < to; e++) {
      sum += b[columns[e]] * x[e];
    }
    return sum;
  }

  /** out += Σ b x², row by row. */
  public void addSquares(int first, int count, double[] b, double[] out) {
    double[] x = values;
    if (x == null) {
      addMargins(first, count, b, out);
      return;
    }
    for (int i = 0; i < count; i++) {
      for (int e = starts[first + i]; e < starts[first + i + 1]; e++) {
        out[i] += b[columns[e]] * x[e] * x[e];
      }
    }
  }

  /** out += X'r. */
  public void addColumnSums(int first, int count, double[] r, double[] out) {
    double[] x = values;
    for (int i = 0; i < count; i++) {
      int from = starts[first + i];
      int to = starts[first + i + 1];
      if (x == null) {
        scatter(from, to, r[i], out);
      } else {
        scatter(from, to, r[i], out, 0, x);
      }
    }
  }

  private void scatter(int from, int to, double r, double[] out) {
    for (int e = from; e < to; e++) {
      out[columns[e]] += r;
    }
  }

  private void scatter(int from, int to, double r, double[] out, int base, double[] x) {
    for (int e = from; e < to; e++) {
      out[base + columns[e]] += r * x[e];
    }
  }

  /**
   * triangle += X' diag(c) X, where entry (j, k) with j ≤ k is at rowBase[j] + k, and linear +=
   * X'c. For zeros and ones X'c is also the diagonal, and both go to {@code ones} instead.
   */
  public void addGram(
      int first,
      int count,
      double[] c,
      double[] triangle,
      int[] rowBase,
      double[] linear,
      double[] ones) {
    double[] x = values;
    for (int i = 0; i < count; i++) {
      int from = starts[first + i];
      int to = starts[first + i + 1];
      if (x == null) {
        addPairs(from, to, c[i], triangle, rowBase, ones);
      } else {
        for (int e = from; e < to; e++) {
          linear[columns[e]] += c[i] * x[e];
          scatter(e, to, c[i] * x[e], triangle, rowBase[columns[e]], x);
        }
      }
    }
  }

  /** Four of the triangle's rows at once, since on short loops the loop itself is the cost. */
  private void addPairs(int from, int to, double c, double[] t, int[] rowBase, double[] ones) {
    int e = from;
    for (; e + 4 <= to; e += 4) {
      int j0 = columns[e];
      int j1 = columns[e + 1];
      int j2 = columns[e + 2];
      int j3 = columns[e + 3];
      int b0 = rowBase[j0];
      int b1 = rowBase[j1];
      int b2 = rowBase[j2];
      int b3 = rowBase[j3];
      ones[j0] += c;
      ones[j1] += c;
      ones[j2] += c;
      ones[j3] += c;
      t[b0 + j1] += c;
      t[b0 + j2] += c;
      t[b0 + j3] += c;
      t[b1 + j2] += c;
      t[b1 + j3] += c;
      t[b2 + j3] += c;
      for (int f = e + 4; f < to; f++) {
        int k = columns[f];
        t[b0 + k] += c;
        t[b1 + k] += c;
        t[b2 + k] += c;
        t[b3 + k] += c;
      }
    }
    addLastPairs(e, to - e, c, t, rowBase, ones);
  }

  /** The same for the last entries of a row, of which there are at most three. */
  private void addLastPairs(int e, int left, double c, double[] t, int[] rowBase, double[] ones) {
    if (left > 0) {
      ones[columns[e]] += c;
    }
    if (left > 1) {
      ones[columns[e + 1]] += c;
      t[rowBase[columns[e]] + columns[e + 1]] += c;
    }
    if (left > 2) {
      ones[columns[e + 2]] += c;
      t[rowBase[columns[e]] + columns[e + 2]] += c;
      t[rowBase[columns[e + 1]] + columns[e + 2]] += c;
    }
  }
}
