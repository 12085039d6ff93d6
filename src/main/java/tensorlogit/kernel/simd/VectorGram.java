package tensorlogit.kernel.simd;

import static tensorlogit.kernel.simd.VectorKernel.LANES;

import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.DensePanel;

/**
 * Z' diag(c) Z in tiles of five columns by a <em>strip</em>, whose sums stay in ten registers. A
 * strip is two vectors' worth of columns, copied row by row and scaled by c. Each row then costs
 * two vector loads and five broadcasts for ten fused multiply-adds.
 */
final class VectorGram implements DenseKernel.Gram {
  static final int HEIGHT = 5;
  static final int STRIP = 2 * LANES;
  static final int STRIDE = DensePanel.MAX_ROWS;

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
    Loops loops = Routine.GRAM.loops((long) HEIGHT * z.rows() * (end - Math.max(band, a)));
    for (int b = Math.max(band, a - a % STRIP); b < end; b += STRIP) {
      double[] strip = strips[(b - band) / STRIP];
      loops.multiply(inPlace ? z.values() : edge, inPlace ? z.start(a) : 0, strip, z.rows(), tile);
      for (int k = 0; k < height; k++) {
        double[] row = sums[a + k];
        for (int lane = 0; lane < STRIP; lane++) {
          row[b + lane] += tile[k * STRIP + lane];
        }
      }
    }
  }

  @Override
  public double get(int a, int b) {
    return sums[a][b];
  }
}
