package tensorlogit.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The factor R'R of a positive semi-definite matrix, with diagonal pivoting, which reveals the
 * rank. The pure-Java LAPACK that Spark ships has no pivoted Cholesky, and Breeze offers none.
 *
 * <p>Pivots below the floor are raised to it, and not dropped. So a right-hand side outside the
 * range gives a very long solution, which a caller notices, and never a quiet zero.
 */
public final class Cholesky {
  /** On a unit diagonal, sums of many rows carry errors of up to about this size. */
  private static final double ROUNDING = 1e-13;

  private final double[] scales;
  private final double floor;

  /** The original index of each pivot. */
  private final int[] order;

  /** The first {@link #rank} rows of R, with columns in pivot order. */
  private final double[][] rows;

  private final int rank;

  /** For solving: scales the diagonal to ones first, so that units do not matter. */
  public static Cholesky of(double[][] matrix) {
    double largest = 0;
    for (int i = 0; i < matrix.length; i++) {
      largest = Math.max(largest, matrix[i][i]);
    }
    // A diagonal entry that is mere rounding must not be blown up to 1.
    double least = Math.max(1e-100, 1e-15 * Math.min(1, largest));
    double[] scales = new double[matrix.length];
    Arrays.setAll(scales, i -> 1 / Math.sqrt(Math.max(matrix[i][i], least)));
    return new Cholesky(matrix, scales, ROUNDING);
  }

  /** For the rank: pivots up to {@code threshold}, in the matrix's own units, count as zero. */
  public static Cholesky revealing(double[][] matrix, double threshold) {
    double[] scales = new double[matrix.length];
    Arrays.fill(scales, 1);
    return new Cholesky(matrix, scales, threshold);
  }

  private Cholesky(double[][] matrix, double[] scales, double floor) {
    int n = matrix.length;
    this.scales = scales;
    this.floor = floor;
    order = IntStream.range(0, n).toArray();
    rows = new double[n][];
    double[] remaining = new double[n];
    Arrays.setAll(remaining, i -> matrix[i][i] * scales[i] * scales[i]);
    int j = 0;
    for (; j < n; j++) {
      Interruption.check();
      int best = j;
      for (int i = j + 1; i < n; i++) {
        best = remaining[i] > remaining[best] ? i : best;
      }
      if (!(remaining[best] > floor)) {
        break;
      }
      swap(j, best, remaining);
      rows[j] = nextRow(matrix[order[j]], j, remaining);
    }
    rank = j;
  }

  private void swap(int j, int other, double[] remaining) {
    int index = order[j];
    order[j] = order[other];
    order[other] = index;
    exchange(remaining, j, other);
    for (int k = 0; k < j; k++) {
      exchange(rows[k], j, other);
    }
  }

  private static void exchange(double[] array, int i, int j) {
    double kept = array[i];
    array[i] = array[j];
    array[j] = kept;
  }

  private double[] nextRow(double[] source, int j, double[] remaining) {
    double[] row = new double[order.length];
    for (int i = j + 1; i < row.length; i++) {
      row[i] = source[order[i]] * scales[order[i]] * scales[order[j]];
    }
    int k = 0;
    for (; k + 4 <= j; k += 4) {
      subtractFour(row, j, rows[k], rows[k + 1], rows[k + 2], rows[k + 3]);
    }
    for (; k < j; k++) {
      subtract(row, j + 1, rows[k][j], rows[k]);
    }
    row[j] = Math.sqrt(remaining[j]);
    for (int i = j + 1; i < row.length; i++) {
      row[i] /= row[j];
      remaining[i] -= row[i] * row[i];
    }
    return row;
  }

  private static void subtractFour(
      double[] row, int j, double[] a, double[] b, double[] c, double[] d) {
    double fa = a[j];
    double fb = b[j];
    double fc = c[j];
    double fd = d[j];
    for (int i = j + 1; i < row.length; i++) {
      row[i] -= (fa * a[i] + fb * b[i]) + (fc * c[i] + fd * d[i]);
    }
  }

  private static void subtract(double[] target, int from, double factor, double[] row) {
    for (int i = from; i < target.length; i++) {
      target[i] -= factor * row[i];
    }
  }

  public int rank() {
    return rank;
  }

  public boolean isSingular() {
    return rank < order.length;
  }

  /** A vector y with y·y = b'A⁻¹b, linear in b. */
  public double[] whiten(double[] b) {
    Interruption.check();
    double[] y = new double[order.length];
    Arrays.setAll(y, i -> b[order[i]] * scales[order[i]]);
    for (int k = 0; k < y.length; k++) {
      if (k >= rank) {
        y[k] /= Math.sqrt(floor);
      } else if (y[k] != 0) {
        y[k] /= rows[k][k];
        subtract(y, k + 1, y[k], rows[k]);
      }
    }
    return y;
  }

  /** A⁻¹b. */
  public double[] solve(double[] b) {
    double[] y = whiten(b);
    for (int k = rank; k < y.length; k++) {
      y[k] /= Math.sqrt(floor);
    }
    return backSubstitute(y);
  }

  /** Solves for the first {@link #rank} entries, in place, and undoes the pivoting and scaling. */
  private double[] backSubstitute(double[] y) {
    for (int k = rank - 1; k >= 0; k--) {
      double[] row = rows[k];
      double sum = y[k];
      for (int i = k + 1; i < y.length; i++) {
        sum -= row[i] * y[i];
      }
      y[k] = sum / row[k];
    }
    double[] x = new double[y.length];
    for (int i = 0; i < y.length; i++) {
      x[order[i]] = y[i] * scales[order[i]];
    }
    return x;
  }

  public double logDeterminant() {
    double sum = 0;
    for (int k = 0; k < order.length; k++) {
      sum += 2 * Math.log((k < rank ? rows[k][k] : Math.sqrt(floor)) / scales[order[k]]);
    }
    return sum;
  }

  /** A basis of the null space: each vector writes one dependent column in the independent ones. */
  public List<double[]> nullVectors() {
    List<double[]> vectors = new ArrayList<>();
    for (int k = rank; k < order.length; k++) {
      double[] y = new double[order.length];
      y[k] = 1;
      vectors.add(backSubstitute(y));
    }
    return vectors;
  }
}
