package tensorlogit.kernel.simd;

import static java.lang.Math.fma;
import static tensorlogit.kernel.simd.VectorGram.HEIGHT;
import static tensorlogit.kernel.simd.VectorGram.STRIDE;
import static tensorlogit.kernel.simd.VectorGram.STRIP;
import static tensorlogit.kernel.simd.VectorKernel.LANES;

import tensorlogit.kernel.dense.MixedRows;

/** {@link VectorLoops} lane by lane, in plain Java, which is quick long before it is optimised. */
final class ScalarLoops implements Loops {
  @Override
  public void addFourColumns(double[] x, int s, int n, double[] b, int a, double[] out) {
    double b0 = b[a];
    double b1 = b[a + 1];
    double b2 = b[a + 2];
    double b3 = b[a + 3];
    for (int i = 0, end = VectorKernel.whole(n); i < end; i++) {
      double sum = fma(x[s + n + i], b1, fma(x[s + i], b0, out[i]));
      out[i] = fma(x[s + 3 * n + i], b3, fma(x[s + 2 * n + i], b2, sum));
    }
  }

  @Override
  public void addColumn(double[] x, int s, int n, double b, double[] out) {
    for (int i = 0, end = VectorKernel.whole(n); i < end; i++) {
      out[i] = fma(x[s + i], b, out[i]);
    }
  }

  @Override
  public void dotFour(
      double[] x, int x0, int x1, int x2, int x3, double[] r, int n, double[] lanes) {
    int step = LANES;
    int end = VectorKernel.whole(n);
    for (int lane = 0; lane < step; lane++) {
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int i = lane; i < end; i += step) {
        double factor = r[i];
        s0 = fma(x[x0 + i], factor, s0);
        s1 = fma(x[x1 + i], factor, s1);
        s2 = fma(x[x2 + i], factor, s2);
        s3 = fma(x[x3 + i], factor, s3);
      }
      lanes[lane] = s0;
      lanes[step + lane] = s1;
      lanes[2 * step + lane] = s2;
      lanes[3 * step + lane] = s3;
    }
  }

  @Override
  public void momentsByLane(double[] x, int s, int n, double[] w, double[] lanes) {
    int step = LANES;
    int end = VectorKernel.whole(n);
    for (int lane = 0; lane < step; lane++) {
      double sum = 0;
      double squares = 0;
      double least = x[s];
      double greatest = x[s];
      for (int i = lane; i < end; i += step) {
        double value = x[s + i];
        double weighted = value * w[i];
        sum += weighted;
        squares = fma(weighted, value, squares);
        least = Math.min(least, value);
        greatest = Math.max(greatest, value);
      }
      lanes[lane] = sum;
      lanes[step + lane] = squares;
      lanes[2 * step + lane] = least;
      lanes[3 * step + lane] = greatest;
    }
  }

  @Override
  public void exp(double[] x, int n) {
    for (int i = 0, end = VectorKernel.whole(n); i < end; i++) {
      double value = x[i];
      double rounded = fma(value, ExpSeries.LOG2_E, ExpSeries.ROUNDER);
      double k = rounded - ExpSeries.ROUNDER;
      double r = (value - k * ExpSeries.LN2_HIGH) - k * ExpSeries.LN2_LOW;
      double square = r * r;
      double series = fma(r, ExpSeries.C13, ExpSeries.C12);
      series = fma(series, square, fma(r, ExpSeries.C11, ExpSeries.C10));
      series = fma(series, square, fma(r, ExpSeries.C9, ExpSeries.C8));
      series = fma(series, square, fma(r, ExpSeries.C7, ExpSeries.C6));
      series = fma(series, square, fma(r, ExpSeries.C5, ExpSeries.C4));
      series = fma(series, square, fma(r, ExpSeries.C3, ExpSeries.C2));
      series = fma(series, square, r);
      double power = Double.longBitsToDouble(Double.doubleToRawLongBits(rounded) << 52);
      x[i] = value < ExpSeries.LEAST ? 0 : fma(series, power, power);
    }
  }

  @Override
  public void addCrossStrip(MixedRows rows, int a, double[] c, double[] cross) {
    double[] z = rows.panel();
    int[] rowOf = rows.rowOf();
    int[] columnOf = rows.columnOf();
    double[] valueOf = rows.valueOf();
    int stride = rows.stride();
    for (int e = 0, entries = rows.entries(); e < entries; e++) {
      double factor = c[rowOf[e]] * valueOf[e];
      int from = rowOf[e] * stride + a;
      int to = columnOf[e] * stride + a;
      for (int k = 0; k < 3 * LANES; k++) {
        cross[to + k] = fma(z[from + k], factor, cross[to + k]);
      }
    }
  }

  @Override
  public void multiply(double[] x, int from, double[] strip, int n, double[] out) {
    for (int lane = 0; lane < STRIP; lane += 2) {
      multiplyTwoLanes(x, from, strip, lane, n, out);
    }
  }

  /** Written out for a {@link VectorGram#HEIGHT} of five, so that the sums stay in registers. */
  private static void multiplyTwoLanes(
      double[] x, int from, double[] strip, int lane, int n, double[] out) {
    double s00 = 0;
    double s01 = 0;
    double s10 = 0;
    double s11 = 0;
    double s20 = 0;
    double s21 = 0;
    double s30 = 0;
    double s31 = 0;
    double s40 = 0;
    double s41 = 0;
    for (int i = 0; i < n; i++) {
      double left = strip[i * STRIP + lane];
      double right = strip[i * STRIP + lane + 1];
      double value = x[from + i];
      s00 = fma(value, left, s00);
      s01 = fma(value, right, s01);
      value = x[from + STRIDE + i];
      s10 = fma(value, left, s10);
      s11 = fma(value, right, s11);
      value = x[from + 2 * STRIDE + i];
      s20 = fma(value, left, s20);
      s21 = fma(value, right, s21);
      value = x[from + 3 * STRIDE + i];
      s30 = fma(value, left, s30);
      s31 = fma(value, right, s31);
      value = x[from + 4 * STRIDE + i];
      s40 = fma(value, left, s40);
      s41 = fma(value, right, s41);
    }
    double[] sums = {s00, s01, s10, s11, s20, s21, s30, s31, s40, s41};
    for (int k = 0; k < HEIGHT; k++) {
      out[k * STRIP + lane] = sums[2 * k];
      out[k * STRIP + lane + 1] = sums[2 * k + 1];
    }
  }

  @Override
  public void gatherFour(
      int[] columns, double[] x, int from, int to, int k, double[] table, double[] out) {
    gather(columns, x, from, to, k, 4 * LANES, table, out);
  }

  @Override
  public void gatherOne(
      int[] columns, double[] x, int from, int to, int k, double[] table, double[] out) {
    gather(columns, x, from, to, k, LANES, table, out);
  }

  private static void gather(
      int[] columns,
      double[] x,
      int from,
      int to,
      int first,
      int count,
      double[] table,
      double[] out) {
    for (int k = first; k < first + count; k += 2) {
      double even = out[k];
      double odd = out[k + 1];
      for (int e = from; e < to; e++) {
        int at = out.length * columns[e] + k;
        odd = fma(table[at + 1], x[e], odd);
        even = fma(table[at], x[e], even);
      }
      out[k] = even;
      out[k + 1] = odd;
    }
  }

  @Override
  public void scatterFour(
      int[] columns, double[] x, int from, int to, int k, double[] r, double[] table) {
    scatter(columns, x, from, to, k, 4 * LANES, r, table);
  }

  @Override
  public void scatterOne(
      int[] columns, double[] x, int from, int to, int k, double[] r, double[] table) {
    scatter(columns, x, from, to, k, LANES, r, table);
  }

  private static void scatter(
      int[] columns,
      double[] x,
      int from,
      int to,
      int first,
      int count,
      double[] r,
      double[] table) {
    for (int e = from; e < to; e++) {
      int at = r.length * columns[e];
      for (int k = first; k < first + count; k++) {
        table[at + k] = fma(r[k], x[e], table[at + k]);
      }
    }
  }
}
