package tensorlogit.kernel.sweep;

import java.util.Arrays;
import tensorlogit.kernel.block.SparseRows;

/**
 * A number for each output and column, laid out for sparse rows: four outputs side by side, so that
 * one reading of an entry, and one miss of the cache, serves them all.
 */
public final class OutputTable {
  private static final int GROUP = 4;

  /** The outputs below this are in groups, and each of the others has an array to itself. */
  private final int grouped;

  private final double[][] arrays;

  private OutputTable(int outputs) {
    grouped = outputs / GROUP * GROUP;
    arrays = new double[outputs][];
  }

  /** Of zeros. */
  public OutputTable(int outputs, int columns) {
    this(outputs);
    for (int k = 0; k < outputs; k += k < grouped ? GROUP : 1) {
      arrays[k] = new double[k < grouped ? GROUP * columns : columns];
    }
  }

  /** To be read only, since it may share the arrays. */
  static OutputTable of(double[][] vectors) {
    OutputTable table = new OutputTable(vectors.length);
    for (int k = 0; k < vectors.length; k += k < table.grouped ? GROUP : 1) {
      table.arrays[k] =
          k < table.grouped
              ? interleave(vectors[k], vectors[k + 1], vectors[k + 2], vectors[k + 3])
              : vectors[k];
    }
    return table;
  }

  private static double[] interleave(double[] a, double[] b, double[] c, double[] d) {
    double[] all = new double[GROUP * a.length];
    for (int j = 0; j < a.length; j++) {
      all[GROUP * j] = a[j];
      all[GROUP * j + 1] = b[j];
      all[GROUP * j + 2] = c[j];
      all[GROUP * j + 3] = d[j];
    }
    return all;
  }

  /** Adds one output's numbers, each plus {@code factor} times its offset, to {@code target}. */
  void addTo(int k, double[] offsets, double factor, double[] target) {
    if (k >= grouped) {
      double[] own = arrays[k];
      for (int j = 0; j < offsets.length; j++) {
        target[j] += own[j] + offsets[j] * factor;
      }
    } else {
      double[] group = arrays[k - k % GROUP];
      for (int j = 0, at = k % GROUP; j < offsets.length; j++, at += GROUP) {
        target[j] += group[at] + offsets[j] * factor;
      }
    }
  }

  public void set(int k, int column, double value) {
    if (k >= grouped) {
      arrays[k][column] = value;
    } else {
      arrays[k - k % GROUP][GROUP * column + k % GROUP] = value;
    }
  }

  /** One output's numbers, which may be the table's own array. */
  public double[] output(int k) {
    if (k >= grouped) {
      return arrays[k];
    }
    double[] group = arrays[k - k % GROUP];
    double[] own = new double[group.length / GROUP];
    for (int j = 0; j < own.length; j++) {
      own[j] = group[GROUP * j + k % GROUP];
    }
    return own;
  }

  void clear() {
    for (int k = 0; k < arrays.length; k += k < grouped ? GROUP : 1) {
      Arrays.fill(arrays[k], 0);
    }
  }

  /** out += X b, for each output's b. */
  void addMargins(SparseRows rows, int first, int count, double[][] out) {
    for (int k = 0; k < grouped; k += GROUP) {
      for (int i = 0; i < count; i++) {
        gather(rows, first + i, arrays[k], out, k, i);
      }
    }
    for (int k = grouped; k < arrays.length; k++) {
      rows.addMargins(first, count, arrays[k], out[k]);
    }
  }

  private static void gather(SparseRows rows, int row, double[] b, double[][] out, int k, int i) {
    int[] columns = rows.columns;
    double[] values = rows.values;
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    for (int e = rows.starts[row], end = rows.starts[row + 1]; e < end; e++) {
      int at = GROUP * columns[e];
      double x = values == null ? 1 : values[e];
      s3 += b[at + 3] * x;
      s0 += b[at] * x;
      s1 += b[at + 1] * x;
      s2 += b[at + 2] * x;
    }
    out[k][i] += s0;
    out[k + 1][i] += s1;
    out[k + 2][i] += s2;
    out[k + 3][i] += s3;
  }

  /** Adds X'r, for each output's r. */
  public void addColumnSums(SparseRows rows, int first, int count, double[][] r) {
    for (int k = 0; k < grouped; k += GROUP) {
      for (int i = 0; i < count; i++) {
        scatter(rows, first + i, r[k][i], r[k + 1][i], r[k + 2][i], r[k + 3][i], arrays[k]);
      }
    }
    for (int k = grouped; k < arrays.length; k++) {
      rows.addColumnSums(first, count, r[k], arrays[k]);
    }
  }

  private static void scatter(
      SparseRows rows, int row, double r0, double r1, double r2, double r3, double[] out) {
    int[] columns = rows.columns;
    double[] values = rows.values;
    for (int e = rows.starts[row], end = rows.starts[row + 1]; e < end; e++) {
      int at = GROUP * columns[e];
      double x = values == null ? 1 : values[e];
      out[at + 3] += r3 * x;
      out[at] += r0 * x;
      out[at + 1] += r1 * x;
      out[at + 2] += r2 * x;
    }
  }
}
