package tensorlogit.kernel.sweep;

import java.util.Arrays;
import tensorlogit.kernel.block.SparseRows;

/**
 * A number for each output and column, laid out for sparse rows. A column's outputs lie side by
 * side, so that one miss of the cache serves them all, and one reading of an entry serves four.
 */
public final class OutputTable {
  private static final int GROUP = 4;

  /** The outputs below this lie side by side, and each of the last few has an array to itself. */
  private final int grouped;

  private final double[] table;
  private final double[][] singles;

  /** The values of a row of ones, so that one loop serves both kinds. */
  private double[] ones = new double[0];

  private OutputTable(int outputs, int columns, double[][] singles) {
    grouped = outputs - singles.length;
    table = new double[grouped * columns];
    this.singles = singles;
  }

  /** Of zeros. */
  public OutputTable(int outputs, int columns) {
    this(outputs, columns, new double[outputs % GROUP][columns]);
  }

  /** To be read only, since it may share the arrays. */
  static OutputTable of(double[][] vectors) {
    int grouped = vectors.length / GROUP * GROUP;
    int columns = grouped == 0 ? 0 : vectors[0].length;
    OutputTable made =
        new OutputTable(
            vectors.length, columns, Arrays.copyOfRange(vectors, grouped, vectors.length));
    double[] table = made.table;
    for (int k = 0; k < grouped; k += GROUP) {
      double[] a = vectors[k];
      double[] b = vectors[k + 1];
      double[] c = vectors[k + 2];
      double[] d = vectors[k + 3];
      for (int j = 0, at = k; j < columns; j++, at += grouped) {
        table[at] = a[j];
        table[at + 1] = b[j];
        table[at + 2] = c[j];
        table[at + 3] = d[j];
      }
    }
    return made;
  }

  /** Adds each output's numbers, each plus its offset times that output's mass, to its target. */
  void addTo(double[] offsets, double[] masses, double[][] targets) {
    for (int k = 0; k < grouped; k += GROUP) {
      double[] a = targets[k];
      double[] b = targets[k + 1];
      double[] c = targets[k + 2];
      double[] d = targets[k + 3];
      for (int j = 0, at = k; j < offsets.length; j++, at += grouped) {
        a[j] += table[at] + offsets[j] * masses[k];
        b[j] += table[at + 1] + offsets[j] * masses[k + 1];
        c[j] += table[at + 2] + offsets[j] * masses[k + 2];
        d[j] += table[at + 3] + offsets[j] * masses[k + 3];
      }
    }
    for (int k = grouped; k < targets.length; k++) {
      double[] own = singles[k - grouped];
      double[] target = targets[k];
      double mass = masses[k];
      for (int j = 0; j < offsets.length; j++) {
        target[j] += own[j] + offsets[j] * mass;
      }
    }
  }

  void set(int k, int column, double value) {
    if (k < grouped) {
      table[grouped * column + k] = value;
    } else {
      singles[k - grouped][column] = value;
    }
  }

  /** One output's numbers, which may be the table's own array. */
  public double[] output(int k) {
    if (k >= grouped) {
      return singles[k - grouped];
    }
    double[] own = new double[table.length / grouped];
    for (int j = 0; j < own.length; j++) {
      own[j] = table[grouped * j + k];
    }
    return own;
  }

  void clear() {
    Arrays.fill(table, 0);
    for (double[] own : singles) {
      Arrays.fill(own, 0);
    }
  }

  private double[] valuesOf(SparseRows rows) {
    if (rows.values != null) {
      return rows.values;
    }
    if (ones.length < rows.columns.length) {
      ones = new double[rows.columns.length + rows.columns.length / 4];
      Arrays.fill(ones, 1);
    }
    return ones;
  }

  /** out += X b, for each output's b. */
  void addMargins(SparseRows rows, int first, int count, double[][] out) {
    for (int i = 0; i < count && grouped > 0; i++) {
      double[] x = valuesOf(rows);
      for (int k = 0; k < grouped; k += GROUP) {
        gather(rows.columns, x, rows.starts[first + i], rows.starts[first + i + 1], out, k, i);
      }
    }
    for (int k = 0; k < singles.length; k++) {
      rows.addMargins(first, count, singles[k], out[grouped + k]);
    }
  }

  private void gather(int[] columns, double[] x, int from, int to, double[][] out, int k, int i) {
    double[] b = table;
    int stride = grouped;
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    for (int e = from; e < to; e++) {
      int at = stride * columns[e] + k;
      double value = x[e];
      s3 += b[at + 3] * value;
      s0 += b[at] * value;
      s1 += b[at + 1] * value;
      s2 += b[at + 2] * value;
    }
    out[k][i] += s0;
    out[k + 1][i] += s1;
    out[k + 2][i] += s2;
    out[k + 3][i] += s3;
  }

  /** Adds X'r, for each output's r. */
  public void addColumnSums(SparseRows rows, int first, int count, double[][] r) {
    for (int i = 0; i < count && grouped > 0; i++) {
      double[] x = valuesOf(rows);
      for (int k = 0; k < grouped; k += GROUP) {
        scatter(rows.columns, x, rows.starts[first + i], rows.starts[first + i + 1], r, k, i);
      }
    }
    for (int k = 0; k < singles.length; k++) {
      rows.addColumnSums(first, count, r[grouped + k], singles[k]);
    }
  }

  private void scatter(int[] columns, double[] x, int from, int to, double[][] r, int k, int i) {
    double[] out = table;
    int stride = grouped;
    double r0 = r[k][i];
    double r1 = r[k + 1][i];
    double r2 = r[k + 2][i];
    double r3 = r[k + 3][i];
    for (int e = from; e < to; e++) {
      int at = stride * columns[e] + k;
      double value = x[e];
      out[at + 3] += r3 * value;
      out[at] += r0 * value;
      out[at + 1] += r1 * value;
      out[at + 2] += r2 * value;
    }
  }
}
