package tensorlogit.kernel.simd;

import tensorlogit.kernel.dense.MixedRows;

/**
 * The inner loops of {@link VectorKernel}. Each covers only the rows that fill whole vectors, and
 * both implementations give the same bits.
 */
interface Loops {
  /** out += the four columns of length n from {@code s}, times b[a] to b[a + 3]. */
  void addFourColumns(double[] x, int s, int n, double[] b, int a, double[] out);

  void addColumn(double[] x, int s, int n, double b, double[] out);

  /** Four columns' products with r, each summed by lane. */
  void dotFour(double[] x, int x0, int x1, int x2, int x3, double[] r, int n, double[] lanes);

  /** Σ w x, Σ w x², the least and the greatest x, each by lane. */
  void momentsByLane(double[] x, int s, int n, double[] w, double[] lanes);

  /** Replaces each x ≤ 0 by eˣ, which is 0 below -700. */
  void exp(double[] x, int n);

  /** Three vectors' worth of the panel's columns, from {@code a}, times every sparse entry. */
  void addCrossStrip(MixedRows rows, int a, double[] c, double[] cross);

  /** One tile of a {@link VectorGram}, over all n rows. */
  void multiply(double[] x, int from, double[] strip, int n, double[] out);

  /** Four vectors' worth of {@link VectorKernel#gatherLines}, from place k of each line. */
  void gatherFour(int[] columns, double[] x, int from, int to, int k, double[] table, double[] out);

  void gatherOne(int[] columns, double[] x, int from, int to, int k, double[] table, double[] out);

  /** The same of {@link VectorKernel#scatterLines}. */
  void scatterFour(int[] columns, double[] x, int from, int to, int k, double[] r, double[] table);

  void scatterOne(int[] columns, double[] x, int from, int to, int k, double[] r, double[] table);
}
