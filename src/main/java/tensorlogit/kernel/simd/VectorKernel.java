package tensorlogit.kernel.simd;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.DensePanel;
import tensorlogit.kernel.dense.Elementary;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.dense.MixedRows;
import tensorlogit.kernel.dense.NarrowGram;

/**
 * The kernel that works in the processor's vectors, through {@link Loops}. Lanes are added up by
 * hand, because {@code reduceLanes} promises no order, and results must repeat to the bit.
 */
public final class VectorKernel implements DenseKernel {
  /** Not from the Vector API, whose classes a small fit never loads. */
  static final int LANES = Integer.parseInt(option("MaxVectorSize")) / Double.BYTES;

  /** Fails where fused multiply-add would be emulated, a thousand times slower. */
  public VectorKernel() {
    if (LANES < 2
        || !Boolean.parseBoolean(option("UseFMA"))
        || Integer.parseInt(option("TieredStopAtLevel")) < 4) {
      throw new UnsupportedOperationException("This JVM compiles no fused vector arithmetic.");
    }
  }

  private static String option(String name) {
    return ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
        .getVMOption(name)
        .getValue();
  }

  /** How many of n rows fill whole vectors. */
  static int whole(int n) {
    return n - n % LANES;
  }

  @Override
  public Kernel kind() {
    return Kernel.VECTOR;
  }

  /** The sum of the lanes of the {@code index}th vector stored in {@code lanes}. */
  private static double total(double[] lanes, int index) {
    double sum = lanes[index * LANES];
    for (int lane = 1; lane < LANES; lane++) {
      sum += lanes[index * LANES + lane];
    }
    return sum;
  }

  /** The part of a dot product that fills no vector. */
  private static double tail(double[] x, int xAt, double[] y, int yAt, int n) {
    double sum = 0;
    for (int i = whole(n); i < n; i++) {
      sum += x[xAt + i] * y[yAt + i];
    }
    return sum;
  }

  @Override
  public void addMargins(DensePanel z, double[] b, double[] out) {
    Loops loops = Routine.MARGINS.loops((long) z.rows() * z.width());
    int a = 0;
    for (; a + 4 <= z.width(); a += 4) {
      loops.addFourColumns(z.values(), z.start(a), z.rows(), b, a, out);
    }
    for (; a < z.width(); a++) {
      loops.addColumn(z.values(), z.start(a), z.rows(), b[a], out);
    }
    for (int i = whole(z.rows()); i < z.rows(); i++) {
      for (a = 0; a < z.width(); a++) {
        out[i] += b[a] * z.values()[z.start(a) + i];
      }
    }
  }

  @Override
  public void addColumnSums(DensePanel z, double[] r, double[] out) {
    double[] lanes = new double[4 * LANES];
    Loops loops = Routine.COLUMN_SUMS.loops((long) z.rows() * z.width());
    int last = z.width() - 1;
    for (int a = 0; a <= last; a += 4) {
      // Past the edge, the last column is summed again and ignored.
      loops.dotFour(
          z.values(),
          z.start(a),
          z.start(Math.min(a + 1, last)),
          z.start(Math.min(a + 2, last)),
          z.start(Math.min(a + 3, last)),
          r,
          z.rows(),
          lanes);
      for (int k = 0; k < 4 && a + k <= last; k++) {
        out[a + k] += total(lanes, k) + tail(z.values(), z.start(a + k), r, 0, z.rows());
      }
    }
  }

  @Override
  public void moments(DensePanel z, int column, double[] w, double[] out) {
    double[] x = z.values();
    int s = z.start(column);
    double[] lanes = new double[4 * LANES];
    Routine.MOMENTS.loops(4L * z.rows()).momentsByLane(x, s, z.rows(), w, lanes);
    out[0] = total(lanes, 0);
    out[1] = total(lanes, 1);
    out[2] = x[s];
    out[3] = x[s];
    for (int lane = 0; lane < LANES; lane++) {
      out[2] = Math.min(out[2], lanes[2 * LANES + lane]);
      out[3] = Math.max(out[3], lanes[3 * LANES + lane]);
    }
    for (int i = whole(z.rows()); i < z.rows(); i++) {
      out[0] += w[i] * x[s + i];
      out[1] += w[i] * x[s + i] * x[s + i];
      out[2] = Math.min(out[2], x[s + i]);
      out[3] = Math.max(out[3], x[s + i]);
    }
  }

  @Override
  public void exp(double[] x, int n) {
    Routine.EXP.loops(20L * n).exp(x, n);
    for (int i = whole(n); i < n; i++) {
      x[i] = Elementary.exp(x[i]);
    }
  }

  @Override
  public int crossPadding() {
    return 3 * LANES;
  }

  @Override
  public void addCross(MixedRows rows, double[] c, double[] cross) {
    for (int a = 0; a < rows.stride(); a += crossPadding()) {
      Routine.CROSS.loops((long) crossPadding() * rows.entries()).addCrossStrip(rows, a, c, cross);
    }
  }

  @Override
  public int linePadding() {
    return LANES;
  }

  @Override
  public void gatherLines(
      int[] columns, double[] x, int from, int to, double[] table, double[] out) {
    Loops loops = Routine.LINES.loops((long) out.length * (to - from));
    int k = 0;
    for (; k + 4 * LANES <= out.length; k += 4 * LANES) {
      loops.gatherFour(columns, x, from, to, k, table, out);
    }
    for (; k < out.length; k += LANES) {
      loops.gatherOne(columns, x, from, to, k, table, out);
    }
  }

  @Override
  public void scatterLines(
      int[] columns, double[] x, int from, int to, double[] r, double[] table) {
    Loops loops = Routine.LINES.loops((long) r.length * (to - from));
    int k = 0;
    for (; k + 4 * LANES <= r.length; k += 4 * LANES) {
      loops.scatterFour(columns, x, from, to, k, r, table);
    }
    for (; k < r.length; k += LANES) {
      loops.scatterOne(columns, x, from, to, k, r, table);
    }
  }

  @Override
  public Gram newGram(int width) {
    return width < 6 * LANES ? new NarrowGram(this, width) : new VectorGram(width);
  }
}
