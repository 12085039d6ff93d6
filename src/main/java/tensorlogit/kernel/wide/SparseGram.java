package tensorlogit.kernel.wide;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.sweep.Pass;

/**
 * Upper triangles of Gram matrices that share one pattern, as compressed rows in no order within a
 * row. The intercept is the last column.
 *
 * @param values an array for each matrix
 * @param limit the most entries that it may have
 * @param usable false once it has outgrown that, or a block had forgotten the anchor
 */
public record SparseGram(
    double weight, int[] starts, int[] columns, double[][] values, int limit, boolean usable)
    implements Pass.Result<SparseGram> {

  static SparseGram empty(int size, int matrices, int limit) {
    return new SparseGram(0, new int[size + 1], new int[0], new double[matrices][0], limit, true);
  }

  static SparseGram unusable() {
    return new SparseGram(0, new int[1], new int[0], new double[0][], 0, false);
  }

  public int size() {
    return starts.length - 1;
  }

  @Override
  public SparseGram merge(SparseGram other) {
    if (!usable || !other.usable) {
      return unusable();
    }
    Builder sum = new Builder(this);
    for (int j = 0; j < size() && sum.fits(); j++) {
      sum.add(this, j);
      sum.add(other, j);
      sum.endRow(j);
    }
    return sum.build(weight + other.weight);
  }

  /** out += G v, for one of the matrices. */
  public void addProduct(int matrix, double[] v, double[] out) {
    double[] entries = values[matrix];
    for (int j = 0; j < size(); j++) {
      double own = v[j];
      double before = out[j];
      double sum = 0;
      for (int e = starts[j]; e < starts[j + 1]; e++) {
        sum += entries[e] * v[columns[e]];
        out[columns[e]] += entries[e] * own;
      }
      // The loop has added the diagonal's part to both.
      out[j] = before + sum;
    }
  }

  /** Adds up one row after another in a dense array, as in Gustavson's product of matrices. */
  static final class Builder {
    /** The current row of each matrix. */
    final double[][] row;

    private final int limit;
    private final int[] starts;
    private final boolean[] met;
    private final double[][] values;
    private int[] columns;
    private int count;

    Builder(SparseGram like) {
      limit = like.limit;
      starts = new int[like.size() + 1];
      met = new boolean[like.size()];
      row = new double[like.values.length][like.size()];
      columns = new int[like.columns.length + like.size() + 1];
      values = new double[row.length][columns.length];
    }

    boolean fits() {
      return count <= limit;
    }

    /**
     * Adds to the first matrix a multiple of entries up to the column {@code last}. Returns their
     * end.
     */
    int addUpTo(int last, int[] at, double @Nullable [] x, int first, double factor) {
      double[] sums = row[0];
      int e = first;
      for (int column = -1; column != last; e++) {
        column = at[e];
        double before = sums[column];
        if (before == 0) {
          meet(column);
        }
        sums[column] = before + (x == null ? factor : factor * x[e]);
      }
      return e;
    }

    private void meet(int column) {
      columns[count] = column;
      count += met[column] ? 0 : 1;
      met[column] = true;
    }

    void add(SparseGram source, int j) {
      for (int e = source.starts[j]; e < source.starts[j + 1]; e++) {
        meet(source.columns[e]);
        for (int m = 0; m < row.length; m++) {
          row[m][source.columns[e]] += source.values[m][e];
        }
      }
    }

    void endRow(int j) {
      for (int e = starts[j]; e < count; e++) {
        met[columns[e]] = false;
        for (int m = 0; m < row.length; m++) {
          values[m][e] = row[m][columns[e]];
          row[m][columns[e]] = 0;
        }
      }
      starts[j + 1] = count;
      if (count + met.length >= columns.length) {
        columns = Arrays.copyOf(columns, count + count / 2 + 2 * met.length);
        Arrays.setAll(values, m -> Arrays.copyOf(values[m], columns.length));
      }
    }

    SparseGram build(double weight) {
      if (!fits()) {
        return unusable();
      }
      Arrays.setAll(values, m -> Arrays.copyOf(values[m], count));
      return new SparseGram(weight, starts, Arrays.copyOf(columns, count), values, limit, true);
    }
  }
}
