package tensorlogit.kernel.simd;

import static jdk.incubator.vector.DoubleVector.fromArray;
import static tensorlogit.kernel.simd.VectorGram.STRIDE;
import static tensorlogit.kernel.simd.VectorGram.STRIP;
import static tensorlogit.kernel.simd.VectorKernel.LANES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import tensorlogit.kernel.dense.MixedRows;

/**
 * The loops in the Vector API. Each has a small method of its own, because vectors stay in
 * registers only while the compiler inlines every call on them. For the same reason no vector
 * passes through a helper of ours: once a caller has grown large, only the JDK's own calls are
 * still inlined. None uses a mask, which Java 17 does not compile for two lanes.
 */
final class VectorLoops implements Loops {
  /**
   * Not SPECIES_PREFERRED, though it has the same lanes. MLlib's BLAS uses this class, and once
   * Java 17 has seen two vector classes it boxes every running sum, which is thirty times slower.
   */
  static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_MAX;

  private static final long LEAST_BITS = Double.doubleToLongBits(ExpSeries.LEAST);
  private static final long MINUS_INFINITY_BITS = Double.doubleToLongBits(Double.NEGATIVE_INFINITY);

  @Override
  public void addFourColumns(double[] x, int s, int n, double[] b, int a, double[] out) {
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

  @Override
  public void addColumn(double[] x, int s, int n, double b, double[] out) {
    DoubleVector factor = DoubleVector.broadcast(SPECIES, b);
    for (int v = 0; v < n / LANES; v++) {
      int i = v * LANES;
      fromArray(SPECIES, x, s + i).fma(factor, fromArray(SPECIES, out, i)).intoArray(out, i);
    }
  }

  @Override
  public void dotFour(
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
  public void momentsByLane(double[] x, int s, int n, double[] w, double[] lanes) {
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
      least = least.min(value);
      greatest = greatest.max(value);
    }
    sum.intoArray(lanes, 0);
    squares.intoArray(lanes, LANES);
    least.intoArray(lanes, 2 * LANES);
    greatest.intoArray(lanes, 3 * LANES);
  }

  @Override
  public void exp(double[] x, int n) {
    for (int v = 0; v < n / LANES; v++) {
      DoubleVector value = fromArray(SPECIES, x, v * LANES);
      DoubleVector rounded = value.fma(ExpSeries.LOG2_E, ExpSeries.ROUNDER);
      DoubleVector k = rounded.sub(ExpSeries.ROUNDER);
      DoubleVector r = value.sub(k.mul(ExpSeries.LN2_HIGH)).sub(k.mul(ExpSeries.LN2_LOW));
      DoubleVector square = r.mul(r);
      // Two terms a step halve the chain of operations that wait for each other.
      DoubleVector series =
          r.fma(ExpSeries.C13, ExpSeries.C12)
              .fma(square, r.fma(ExpSeries.C11, ExpSeries.C10))
              .fma(square, r.fma(ExpSeries.C9, ExpSeries.C8))
              .fma(square, r.fma(ExpSeries.C7, ExpSeries.C6))
              .fma(square, r.fma(ExpSeries.C5, ExpSeries.C4))
              .fma(square, r.fma(ExpSeries.C3, ExpSeries.C2))
              .fma(square, r);
      DoubleVector power =
          rounded.reinterpretAsLongs().lanewise(VectorOperators.LSHL, 52).reinterpretAsDoubles();
      // Negative doubles grow in size with their bits. So both differences are negative just from
      // LEAST down to -∞, where this leaves no bit set, and elsewhere, also for NaN, all of them.
      LongVector bits = value.reinterpretAsLongs();
      LongVector kept =
          bits.not()
              .add(LEAST_BITS + 1)
              .and(bits.sub(MINUS_INFINITY_BITS + 1))
              .lanewise(VectorOperators.LSHR, 63)
              .sub(1);
      LongVector result = series.fma(power, power).reinterpretAsLongs().and(kept);
      result.reinterpretAsDoubles().intoArray(x, v * LANES);
    }
  }

  /** The long loop is inside: a row of the panel is often too short to repay a loop's set-up. */
  @Override
  public void addCrossStrip(MixedRows rows, int a, double[] c, double[] cross) {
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

  /**
   * The loop counts rows in steps of 1, or Java 17 keeps its range checks, and the columns lie a
   * constant apart, or it runs out of registers. Each is worth a third of the speed.
   */
  @Override
  public void multiply(double[] x, int from, double[] strip, int n, double[] out) {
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
  public void gatherFour(
      int[] columns, double[] x, int from, int to, int k, double[] table, double[] out) {
    DoubleVector s0 = fromArray(SPECIES, out, k);
    DoubleVector s1 = fromArray(SPECIES, out, k + LANES);
    DoubleVector s2 = fromArray(SPECIES, out, k + 2 * LANES);
    DoubleVector s3 = fromArray(SPECIES, out, k + 3 * LANES);
    for (int e = from; e < to; e++) {
      DoubleVector value = DoubleVector.broadcast(SPECIES, x[e]);
      int at = out.length * columns[e] + k;
      s0 = fromArray(SPECIES, table, at).fma(value, s0);
      s1 = fromArray(SPECIES, table, at + LANES).fma(value, s1);
      s2 = fromArray(SPECIES, table, at + 2 * LANES).fma(value, s2);
      s3 = fromArray(SPECIES, table, at + 3 * LANES).fma(value, s3);
    }
    s0.intoArray(out, k);
    s1.intoArray(out, k + LANES);
    s2.intoArray(out, k + 2 * LANES);
    s3.intoArray(out, k + 3 * LANES);
  }

  @Override
  public void gatherOne(
      int[] columns, double[] x, int from, int to, int k, double[] table, double[] out) {
    DoubleVector s0 = fromArray(SPECIES, out, k);
    for (int e = from; e < to; e++) {
      DoubleVector value = DoubleVector.broadcast(SPECIES, x[e]);
      int at = out.length * columns[e] + k;
      s0 = fromArray(SPECIES, table, at).fma(value, s0);
    }
    s0.intoArray(out, k);
  }

  @Override
  public void scatterFour(
      int[] columns, double[] x, int from, int to, int k, double[] r, double[] table) {
    DoubleVector r0 = fromArray(SPECIES, r, k);
    DoubleVector r1 = fromArray(SPECIES, r, k + LANES);
    DoubleVector r2 = fromArray(SPECIES, r, k + 2 * LANES);
    DoubleVector r3 = fromArray(SPECIES, r, k + 3 * LANES);
    for (int e = from; e < to; e++) {
      DoubleVector value = DoubleVector.broadcast(SPECIES, x[e]);
      int at = r.length * columns[e] + k;
      r0.fma(value, fromArray(SPECIES, table, at)).intoArray(table, at);
      at += LANES;
      r1.fma(value, fromArray(SPECIES, table, at)).intoArray(table, at);
      at += LANES;
      r2.fma(value, fromArray(SPECIES, table, at)).intoArray(table, at);
      at += LANES;
      r3.fma(value, fromArray(SPECIES, table, at)).intoArray(table, at);
    }
  }

  @Override
  public void scatterOne(
      int[] columns, double[] x, int from, int to, int k, double[] r, double[] table) {
    DoubleVector r0 = fromArray(SPECIES, r, k);
    for (int e = from; e < to; e++) {
      DoubleVector value = DoubleVector.broadcast(SPECIES, x[e]);
      int at = r.length * columns[e] + k;
      r0.fma(value, fromArray(SPECIES, table, at)).intoArray(table, at);
    }
  }
}
