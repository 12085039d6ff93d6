package tensorlogit.kernel.dense;

/** A Gram matrix as dot products down the columns: best when rows are too short for tiles. */
public final class NarrowGram implements DenseKernel.Gram {
  private final DenseKernel kernel;

  /** Row a starts at the diagonal. */
  private final double[][] sums;

  private final double[] scaled = new double[DensePanel.MAX_ROWS];

  public NarrowGram(DenseKernel kernel, int width) {
    this.kernel = kernel;
    sums = new double[width][width];
  }

  @Override
  public void add(DensePanel z, double[] c) {
    for (int a = 0; a < z.width(); a++) {
      // Copied first, because the compiler vectorises only loops with a single index.
      System.arraycopy(z.values(), z.start(a), scaled, 0, z.rows());
      multiply(scaled, c, z.rows());
      kernel.addColumnSums(z.from(a), scaled, sums[a]);
    }
  }

  private static void multiply(double[] target, double[] factors, int count) {
    for (int i = 0; i < count; i++) {
      target[i] *= factors[i];
    }
  }

  @Override
  public double get(int a, int b) {
    return sums[a][b - a];
  }
}
