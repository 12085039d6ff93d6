package tensorlogit.kernel.dense;

/**
 * The arithmetic on a panel Z and on its rows' margins. Each kernel sums in a fixed order, compiled
 * or interpreted.
 */
public interface DenseKernel {

  Kernel kind();

  /** out += Z b. */
  void addMargins(DensePanel z, double[] b, double[] out);

  /** out += Z'r. */
  void addColumnSums(DensePanel z, double[] r, double[] out);

  /** Fills {@code out} with Σ w z, Σ w z², the least and the greatest z of one column. */
  void moments(DensePanel z, int column, double[] w, double[] out);

  /** Replaces the first n values x ≤ 0 by eˣ, within two units in the last place; 0 below -700. */
  void exp(double[] x, int n);

  /** What the stride of {@link #addCross} must be a multiple of. */
  int crossPadding();

  /** For each sparse entry x in row i and column j: row j of {@code cross} += c x times row i. */
  void addCross(MixedRows rows, double[] c, double[] cross);

  /** What the lines of a table, which has one for each column, must be a multiple of. */
  int linePadding();

  /** out += Σ x times its column's line, over some sparse entries. A line is as long as out. */
  void gatherLines(int[] columns, double[] x, int from, int to, double[] table, double[] out);

  /** For each of some sparse entries: its column's line += x r. A line is as long as r. */
  void scatterLines(int[] columns, double[] x, int from, int to, double[] r, double[] table);

  Gram newGram(int width);

  /** A running sum of Z' diag(c) Z, for c ≥ 0. */
  interface Gram {
    void add(DensePanel z, double[] c);

    /** The entry in row {@code a} and column {@code b}, for a ≤ b. */
    double get(int a, int b);
  }
}
