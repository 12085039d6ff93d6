package tensorlogit.kernel.simd;

import static tensorlogit.kernel.simd.VectorKernel.LANES;
import static tensorlogit.kernel.simd.VectorKernel.SPECIES;
import static tensorlogit.kernel.simd.VectorKernel.load;

import jdk.incubator.vector.DoubleVector;
import tensorlogit.kernel.Block;
import tensorlogit.kernel.DenseKernel;
import tensorlogit.kernel.Panel;

/** Z' diag(c) Z as tiles of three by three dot products, whose nine sums stay in registers. */
final class VectorGram implements DenseKernel.Gram {
  private static final int TILE = 3;
  private static final int STRIDE = Block.CHUNK_ROWS;

  /** Columns that stay in the second-level cache while every earlier column passes them. */
  private static final int BAND = 40 * TILE;

  private final double[][] sums;
  private final double[] scaled = new double[TILE * STRIDE];
  private final double[] lanes = new double[TILE * TILE * LANES];

  VectorGram(int width) {
    sums = new double[width + TILE][width + TILE];
  }

  @Override
  public void add(Panel z, double[] c) {
    int last = z.width() - 1;
    for (int band = 0; band <= last; band += BAND) {
      int end = Math.min(band + BAND, z.width());
      for (int a = 0; a < end; a += TILE) {
        for (int k = 0; k < TILE; k++) {
          scale(z.values(), z.start(Math.min(a + k, last)), c, z.rows(), scaled, k * STRIDE);
        }
        for (int b = Math.max(a, band); b < end; b += TILE) {
          addTile(z, a, b);
        }
      }
    }
  }

  private static void scale(double[] x, int from, double[] c, int n, double[] out, int to) {
    int i = 0;
    for (; i < SPECIES.loopBound(n); i += LANES) {
      load(x, from + i).mul(load(c, i)).intoArray(out, to + i);
    }
    for (; i < n; i++) {
      out[to + i] = x[from + i] * c[i];
    }
  }

  /** Past the edge, the last column is used again, and its sums land in padding. */
  private void addTile(Panel z, int a, int b) {
    int last = z.width() - 1;
    int n = z.rows();
    int x0 = z.start(b);
    int x1 = z.start(Math.min(b + 1, last));
    int x2 = z.start(Math.min(b + 2, last));
    tile(scaled, z.values(), x0, x1, x2, SPECIES.loopBound(n), lanes);
    for (int k = 0; k < TILE; k++) {
      double[] row = sums[a + k];
      row[b] += VectorKernel.total(lanes, TILE * k);
      row[b + 1] += VectorKernel.total(lanes, TILE * k + 1);
      row[b + 2] += VectorKernel.total(lanes, TILE * k + 2);
      if (n % LANES != 0) {
        row[b] += VectorKernel.tail(scaled, k * STRIDE, z.values(), x0, n);
        row[b + 1] += VectorKernel.tail(scaled, k * STRIDE, z.values(), x1, n);
        row[b + 2] += VectorKernel.tail(scaled, k * STRIDE, z.values(), x2, n);
      }
    }
  }

  private static void tile(double[] y, double[] x, int x0, int x1, int x2, int n, double[] lanes) {
    DoubleVector s00 = DoubleVector.zero(SPECIES);
    DoubleVector s01 = s00;
    DoubleVector s02 = s00;
    DoubleVector s10 = s00;
    DoubleVector s11 = s00;
    DoubleVector s12 = s00;
    DoubleVector s20 = s00;
    DoubleVector s21 = s00;
    DoubleVector s22 = s00;
    for (int i = 0; i < n; i += LANES) {
      DoubleVector v0 = load(x, x0 + i);
      DoubleVector v1 = load(x, x1 + i);
      DoubleVector v2 = load(x, x2 + i);
      DoubleVector u = load(y, i);
      s00 = u.fma(v0, s00);
      s01 = u.fma(v1, s01);
      s02 = u.fma(v2, s02);
      u = load(y, STRIDE + i);
      s10 = u.fma(v0, s10);
      s11 = u.fma(v1, s11);
      s12 = u.fma(v2, s12);
      u = load(y, 2 * STRIDE + i);
      s20 = u.fma(v0, s20);
      s21 = u.fma(v1, s21);
      s22 = u.fma(v2, s22);
    }
    s00.intoArray(lanes, 0);
    s01.intoArray(lanes, LANES);
    s02.intoArray(lanes, 2 * LANES);
    s10.intoArray(lanes, 3 * LANES);
    s11.intoArray(lanes, 4 * LANES);
    s12.intoArray(lanes, 5 * LANES);
    s20.intoArray(lanes, 6 * LANES);
    s21.intoArray(lanes, 7 * LANES);
    s22.intoArray(lanes, 8 * LANES);
  }

  @Override
  public double get(int a, int b) {
    return sums[a][b];
  }
}
