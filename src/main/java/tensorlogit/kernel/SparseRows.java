package tensorlogit.kernel;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Compressed sparse rows, and their kernels. Each works on {@code count} rows from {@code first},
 * with per-row arrays indexed from 0. Rows of zeros and ones, the commonest kind, store no values
 * and have loops of their own.
 */
final class SparseRows implements Serializable {
  private static final long serialVersionUID = 1;

  /** Where each row's entries begin, then their count. */
  final int[] starts;

  /** Ascending within a row. */
  final int[] columns;

  /** Null when all are 1. */
  final double @Nullable [] values;

  SparseRows(int[] starts, int[] columns, double @Nullable [] values) {
    this.starts = starts;
    this.columns = columns;
    this.values = values;
  }

  boolean isEmpty() {
    return columns.length == 0;
  }

  long bytes() {
    return 4L * (starts.length + columns.length) + (values == null ? 0 : 8L * values.length);
  }

  /** out += X b. */
  void addMargins(int first, int count, double[] b, double[] out) {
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

  /** out += X'r. */
  void addColumnSums(int first, int count, double[] r, double[] out) {
    double[] x = values;
    for (int i = 0; i < count; i++) {
      int from = starts[first + i];
      int to = starts[first + i + 1];
      if (x == null) {
        scatter(from, to, r[i], out, 0);
      } else {
        scatter(from, to, r[i], out, 0, x);
      }
    }
  }

  private void scatter(int from, int to, double r, double[] out, int base) {
    for (int e = from; e < to; e++) {
      out[base + columns[e]] += r;
    }
  }

  private void scatter(int from, int to, double r, double[] out, int base, double[] x) {
    for (int e = from; e < to; e++) {
      out[base + columns[e]] += r * x[e];
    }
  }

  /** triangle += X' diag(c) X, where entry (j, k) with j ≤ k is at rowBase[j] + k. */
  void addGram(int first, int count, double[] c, double[] triangle, int[] rowBase) {
    double[] x = values;
    for (int i = 0; i < count; i++) {
      int from = starts[first + i];
      int to = starts[first + i + 1];
      if (x == null) {
        addOuterProduct(from, to, c[i], triangle, rowBase);
      } else {
        for (int e = from; e < to; e++) {
          scatter(e, to, c[i] * x[e], triangle, rowBase[columns[e]], x);
        }
      }
    }
  }

  /** Four of the triangle's rows at once, since on short loops the loop itself is the cost. */
  private void addOuterProduct(int from, int to, double c, double[] t, int[] rowBase) {
    int e = from;
    for (; e + 4 <= to; e += 4) {
      int j0 = columns[e];
      int j1 = columns[e + 1];
      int j2 = columns[e + 2];
      int b0 = rowBase[j0];
      int b1 = rowBase[j1];
      int b2 = rowBase[j2];
      int b3 = rowBase[columns[e + 3]];
      t[b0 + j0] += c;
      t[b0 + j1] += c;
      t[b0 + j2] += c;
      t[b1 + j1] += c;
      t[b1 + j2] += c;
      t[b2 + j2] += c;
      for (int f = e + 3; f < to; f++) {
        int k = columns[f];
        t[b0 + k] += c;
        t[b1 + k] += c;
        t[b2 + k] += c;
        t[b3 + k] += c;
      }
    }
    for (; e < to; e++) {
      scatter(e, to, c, t, rowBase[columns[e]]);
    }
  }
}
