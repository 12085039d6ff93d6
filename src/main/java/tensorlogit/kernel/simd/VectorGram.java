package tensorlogit.kernel.simd;

import static jdk.incubator.vector.DoubleVector.fromArray;
import static tensorlogit.kernel.simd.VectorKernel.LANES;
import static tensorlogit.kernel.simd.VectorKernel.SPECIES;

import jdk.incubator.vector.DoubleVector;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.DensePanel;

/**
 * Z' diag(c) Z in tiles of five columns by a <em>strip</em>, whose sums stay in ten registers. A
 * strip is two vectors' worth of columns, copied row by row and scaled by c. Each row then costs
 * two vector loads and five broadcasts for ten fused multiply-adds.
 */
final class VectorGram implements DenseKernel.Gram {
  private static final int HEIGHT = 5;
  private static final int STRIP = 2 * LANES;
  private static final int STRIDE = DensePanel.MAX_ROWS;

  /** The strips copied at a time, which stay in the second-level cache while columns pass them. */
  private static final int BAND = 104 / STRIP;

  private final double[][] sums;
  private final double[][] strips;
  private final double[] tile = new double[HEIGHT * STRIP];

  /** Holds the columns of a short chunk, or the last few, at the full stride. */
  private final double[] edge = new double[HEIGHT * STRIDE];

  VectorGram(int width) {
    int count = (width + STRIP - 1) / STRIP;
    sums = new double[width][count * STRIP];
    strips = new double[Math.min(BAND, count)][STRIP * STRIDE];
  }

  @Override
  public void add(DensePanel z, double[] c) {
    for (int band = 0; band < z.width(); band += BAND * STRIP) {
      int end = Math.min(z.width(), band + BAND * STRIP);
      for (int b = band; b < end; b += 2) {
        // An odd last column is copied twice, and its second copy's sums land in padding.
        int next = z.start(Math.min(b + 1, end - 1));
        copyTwo(z.values(), z.start(b), next, c, z.rows(), strips[(b - band) / STRIP], b % STRIP);
      }
      for (int a = 0; a < end; a += HEIGHT) {
        addTiles(z, a, band, end);
      }
    }
  }

  private static void copyTwo(
      double[] x, int x0, int x1, double[] c, int n, double[] strip, int lane) {
    for (int i = 0; i < n; i++) {
      strip[i * STRIP + lane] = c[i] * x[x0 + i];
      strip[i * STRIP + lane + 1] = c[i] * x[x1 + i];
    }
  }

  /** The columns from {@code a} against the band's strips, from the diagonal on. */
  private void addTiles(DensePanel z, int a, int band, int end) {
    int height = Math.min(HEIGHT, z.width() - a);
    boolean inPlace = height == HEIGHT && z.rows() == STRIDE;
    for (int k = 0; k < height && !inPlace; k++) {
      System.arraycopy(z.values(), z.start(a + k), edge, k * STRIDE, z.rows());
    }
    for (int b = Math.max(band, a - a % STRIP); b < end; b += STRIP) {
      double[] strip = strips[(b - band) / STRIP];
      multiply(inPlace ? z.values() : edge, inPlace ? z.start(a) : 0, strip, z.rows(), tile);
      for (int k = 0; k < height; k++) {
        addRow(tile, k * STRIP, sums[a + k], b);
      }
    }
  }

  private static void addRow(double[] tile, int from, double[] row, int to) {
    fromArray(SPECIES, row, to).add(fromArray(SPECIES, tile, from)).intoArray(row, to);
    fromArray(SPECIES, row, to + LANES)
        .add(fromArray(SPECIES, tile, from + LANES))
        .intoArray(row, to + LANES);
  }

  /**
   * The loop counts rows in steps of 1, or Java 17 keeps its range checks, and the columns lie a
   * constant apart, or it runs out of registers. Each is worth a third of the speed.
   */
  private static void multiply(double[] x, int from, double[] strip, int n, double[] out) {
    DoubleVector s00 = DoubleVector.zero(SPECIES);
    DoubleVector s01 = s00;
    DoubleVector s10 = s00;
    DoubleVector s11 = s00;
    DoubleVector s20 = s00;
    DoubleVector s21 = s00;
    DoubleVector s30 = s00;
    DoubleVector s31 = s00;
    DoubleVector s40 = s00;
    DoubleVector s41 = s00;
    for (int i = 0; i < n; i++) {
      DoubleVector left = fromArray(SPECIES, strip, i * STRIP);
      DoubleVector right = fromArray(SPECIES, strip, i * STRIP + LANES);
      DoubleVector value = DoubleVector.broadcast(SPECIES, x[from + i]);
      s00 = value.fma(left, s00);
      s01 = value.fma(right, s01);
      value = DoubleVector.broadcast(SPECIES, x[from + STRIDE + i]);
      s10 = value.fma(left, s10);
      s11 = value.fma(right, s11);
      value = DoubleVector.broadcast(SPECIES, x[from + 2 * STRIDE + i]);
      s20 = value.fma(left, s20);
      s21 = value.fma(right, s21);
      value = DoubleVector.broadcast(SPECIES, x[from + 3 * STRIDE + i]);
      s30 = value.fma(left, s30);
      s31 = value.fma(right, s31);
      value = DoubleVector.broadcast(SPECIES, x[from + 4 * STRIDE + i]);
      s40 = value.fma(left, s40);
      s41 = value.fma(right, s41);
    }
    s00.intoArray(out, 0);
    s01.intoArray(out, LANES);
    s10.intoArray(out, 2 * LANES);
    s11.intoArray(out, 3 * LANES);
    s20.intoArray(out, 4 * LANES);
    s21.intoArray(out, 5 * LANES);
    s30.intoArray(out, 6 * LANES);
    s31.intoArray(out, 7 * LANES);
    s40.intoArray(out, 8 * LANES);
    s41.intoArray(out, 9 * LANES);
  }

  @Override
  public double get(int a, int b) {
    return sums[a][b];
  }
}
