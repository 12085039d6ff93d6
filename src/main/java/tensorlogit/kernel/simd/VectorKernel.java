package tensorlogit.kernel.simd;

import static jdk.incubator.vector.DoubleVector.fromArray;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.DensePanel;
import tensorlogit.kernel.dense.Elementary;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.dense.MixedRows;
import tensorlogit.kernel.dense.NarrowGram;

/**
 * The Vector API kernel. Each loop has a small method of its own, because vectors stay in registers
 * only while the compiler inlines every call on them. For the same reason no vector passes through
 * a helper of ours: once a caller has grown large, only the JDK's own calls are still inlined.
 * Lanes are added up by hand, because {@code reduceLanes} promises no order, and results must
 * repeat to the bit.
 */
public final class VectorKernel implements DenseKernel {
  /**
   * Not SPECIES_PREFERRED, though it has the same lanes. MLlib's BLAS uses this class, and once
   * Java 17 has seen two vector classes it boxes every running sum, which is thirty times slower.
   */
  static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_MAX;

  static final int LANES = SPECIES.length();

  /** Fails where fused multiply-add would be emulated, a thousand times slower. */
  public VectorKernel() {
    HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    if (LANES < 2
        || !Boolean.parseBoolean(vm.getVMOption("UseFMA").getValue())
        || Integer.parseInt(vm.getVMOption("TieredStopAtLevel").getValue()) < 4) {
      throw new UnsupportedOperationException("This JVM compiles no fused vector arithmetic.");
    }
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
    for (int i = SPECIES.loopBound(n); i < n; i++) {
      sum += x[xAt + i] * y[yAt + i];
    }
    return sum;
  }

  @Override
  public void addMargins(DensePanel z, double[] b, double[] out) {
    int a = 0;
    for (; a + 4 <= z.width(); a += 4) {
      addFourColumns(z.values(), z.start(a), z.rows(), b, a, out);
    }
    for (; a < z.width(); a++) {
      addColumn(z.values(), z.start(a), z.rows(), b[a], out);
    }
    for (int i = SPECIES.loopBound(z.rows()); i < z.rows(); i++) {
      for (a = 0; a < z.width(); a++) {
        out[i] += b[a] * z.values()[z.start(a) + i];
      }
    }
  }

  private static void addFourColumns(double[] x, int s, int n, double[] b, int a, double[] out) {
    DoubleVector b0 = DoubleVector.broadcast(SPECIES, b[a]);
    DoubleVector b1 = DoubleVector.broadcast(SPECIES, b[a + 1]);
    DoubleVector b2 = DoubleVector.broadcast(SPECIES, b[a + 2]);
    DoubleVector b3 = DoubleVector.broadcast(SPECIES, b[a + 3]);
    for (int v = 0; v < n / LANES; v++) {
      int i = v * LANES;
      DoubleVector sum = fromArray(SPECIES, x, s + i).fma(b0, fromArray(SPECIES, out, i));
      sum = fromArray(SPECIES, x, s + n + i).fma(b1, sum);
      sum = fromArray(SPECIES, x, s + 2 * n + i).fma(b2, sum);
      fromArray(SPECIES, x, s + 3 * n + i).fma(b3, sum).intoArray(out, i);
    }
  }

  private static void addColumn(double[] x, int s, int n, double b, double[] out) {
    DoubleVector factor = DoubleVector.broadcast(SPECIES, b);
    for (int v = 0; v < n / LANES; v++) {
      int i = v * LANES;
      fromArray(SPECIES, x, s + i).fma(factor, fromArray(SPECIES, out, i)).intoArray(out, i);
    }
  }

  @Override
  public void addColumnSums(DensePanel z, double[] r, double[] out) {
    double[] lanes = new double[4 * LANES];
    int last = z.width() - 1;
    for (int a = 0; a <= last; a += 4) {
      // Past the edge, the last column is summed again and ignored.
      dotFour(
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

  private static void dotFour(
      double[] x, int x0, int x1, int x2, int x3, double[] r, int n, double[] lanes) {
    DoubleVector s0 = DoubleVector.zero(SPECIES);
    DoubleVector s1 = s0;
    DoubleVector s2 = s0;
    DoubleVector s3 = s0;
    for (int v = 0; v < n / LANES; v++) {
      int i = v * LANES;
      DoubleVector factor = fromArray(SPECIES, r, i);
      s0 = fromArray(SPECIES, x, x0 + i).fma(factor, s0);
      s1 = fromArray(SPECIES, x, x1 + i).fma(factor, s1);
      s2 = fromArray(SPECIES, x, x2 + i).fma(factor, s2);
      s3 = fromArray(SPECIES, x, x3 + i).fma(factor, s3);
    }
    s0.intoArray(lanes, 0);
    s1.intoArray(lanes, LANES);
    s2.intoArray(lanes, 2 * LANES);
    s3.intoArray(lanes, 3 * LANES);
  }

  @Override
  public void moments(DensePanel z, int column, double[] w, double[] out) {
    double[] x = z.values();
    int s = z.start(column);
    double[] lanes = new double[4 * LANES];
    momentsByLane(x, s, z.rows(), w, lanes);
    out[0] = total(lanes, 0);
    out[1] = total(lanes, 1);
    out[2] = x[s];
    out[3] = x[s];
    for (int lane = 0; lane < LANES; lane++) {
      out[2] = Math.min(out[2], lanes[2 * LANES + lane]);
      out[3] = Math.max(out[3], lanes[3 * LANES + lane]);
    }
    for (int i = SPECIES.loopBound(z.rows()); i < z.rows(); i++) {
      out[0] += w[i] * x[s + i];
      out[1] += w[i] * x[s + i] * x[s + i];
      out[2] = Math.min(out[2], x[s + i]);
      out[3] = Math.max(out[3], x[s + i]);
    }
  }

  private static void momentsByLane(double[] x, int s, int n, double[] w, double[] lanes) {
    DoubleVector sum = DoubleVector.zero(SPECIES);
    DoubleVector squares = sum;
    DoubleVector least = DoubleVector.broadcast(SPECIES, x[s]);
    DoubleVector greatest = least;
    for (int v = 0; v < n / LANES; v++) {
      int i = v * LANES;
      DoubleVector value = fromArray(SPECIES, x, s + i);
      DoubleVector weighted = value.mul(fromArray(SPECIES, w, i));
      sum = sum.add(weighted);
      squares = weighted.fma(value, squares);
      least = least.blend(value, value.lt(least));
      greatest = greatest.blend(value, greatest.lt(value));
    }
    sum.intoArray(lanes, 0);
    squares.intoArray(lanes, LANES);
    least.intoArray(lanes, 2 * LANES);
    greatest.intoArray(lanes, 3 * LANES);
  }

  @Override
  public void exp(double[] x, int n) {
    VectorExp.apply(x, n / LANES);
    for (int i = SPECIES.loopBound(n); i < n; i++) {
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
      addCrossStrip(rows, a, c, cross);
    }
  }

  /** The long loop is inside: a row of the panel is often too short to repay a loop's set-up. */
  private static void addCrossStrip(MixedRows rows, int a, double[] c, double[] cross) {
    double[] z = rows.panel();
    int[] rowOf = rows.rowOf();
    int[] columnOf = rows.columnOf();
    double[] valueOf = rows.valueOf();
    int stride = rows.stride();
    int entries = rows.entries();
    for (int e = 0; e < entries; e++) {
      DoubleVector factor = DoubleVector.broadcast(SPECIES, c[rowOf[e]] * valueOf[e]);
      int from = rowOf[e] * stride + a;
      int to = columnOf[e] * stride + a;
      fromArray(SPECIES, z, from).fma(factor, fromArray(SPECIES, cross, to)).intoArray(cross, to);
      from += LANES;
      to += LANES;
      fromArray(SPECIES, z, from).fma(factor, fromArray(SPECIES, cross, to)).intoArray(cross, to);
      from += LANES;
      to += LANES;
      fromArray(SPECIES, z, from).fma(factor, fromArray(SPECIES, cross, to)).intoArray(cross, to);
    }
  }

  @Override
  public Gram newGram(int width) {
    return width < 6 * LANES ? new NarrowGram(this, width) : new VectorGram(width);
  }
}
