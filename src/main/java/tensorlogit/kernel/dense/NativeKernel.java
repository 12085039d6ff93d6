package tensorlogit.kernel.dense;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.NativeBLAS;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Gram matrices by the system's {@code dsyrk}. The light sums wait on memory, and stay in Java. */
final class NativeKernel implements DenseKernel {
  private static final Pattern OPTIMISED =
      Pattern.compile("openblas|libmkl|libblis|/blis-|flexiblas|armpl|nvpl");

  /** Below this width the call costs more than it saves. */
  private static final int WIDE = 24;

  private final BLAS blas;
  private final DenseKernel java;

  private NativeKernel(BLAS blas, DenseKernel java) {
    this.blas = blas;
    this.java = java;
  }

  /** Present if netlib binds to any native BLAS. */
  static Optional<DenseKernel> load(DenseKernel java) {
    BLAS blas = BLAS.getInstance();
    return blas instanceof NativeBLAS
        ? Optional.of(new NativeKernel(blas, java))
        : Optional.empty();
  }

  /**
   * Whether the bound library is a tuned one. Linux often has the reference BLAS under the same
   * name, which is slower than Java, so this looks at the files that the process has mapped.
   */
  static boolean isOptimised() {
    try (Stream<String> maps =
        Files.lines(Path.of("/proc/self/maps"), StandardCharsets.ISO_8859_1)) {
      return maps.anyMatch(OPTIMISED.asPredicate());
    } catch (IOException | UncheckedIOException e) {
      return System.getProperty("os.name", "").startsWith("Mac");
    }
  }

  @Override
  public Kernel kind() {
    return Kernel.NATIVE;
  }

  @Override
  public void addMargins(DensePanel z, double[] b, double[] out) {
    java.addMargins(z, b, out);
  }

  @Override
  public void addColumnSums(DensePanel z, double[] r, double[] out) {
    java.addColumnSums(z, r, out);
  }

  @Override
  public void moments(DensePanel z, int column, double[] w, double[] out) {
    java.moments(z, column, w, out);
  }

  @Override
  public void exp(double[] x, int n) {
    java.exp(x, n);
  }

  @Override
  public int crossPadding() {
    return java.crossPadding();
  }

  @Override
  public void addCross(MixedRows rows, double[] c, double[] cross) {
    java.addCross(rows, c, cross);
  }

  @Override
  public int linePadding() {
    return java.linePadding();
  }

  @Override
  public void gatherLines(
      int[] columns, double[] x, int from, int to, double[] table, double[] out) {
    java.gatherLines(columns, x, from, to, table, out);
  }

  @Override
  public void scatterLines(
      int[] columns, double[] x, int from, int to, double[] r, double[] table) {
    java.scatterLines(columns, x, from, to, r, table);
  }

  @Override
  public Gram newGram(int width) {
    return width < WIDE ? java.newGram(width) : new BlasGram(width);
  }

  private final class BlasGram implements Gram {
    private final int width;
    private final double[] sums;
    private final double[] scaled;
    private final double[] roots = new double[DensePanel.MAX_ROWS];

    BlasGram(int width) {
      this.width = width;
      sums = new double[width * width];
      scaled = new double[width * DensePanel.MAX_ROWS];
    }

    @Override
    public void add(DensePanel z, double[] c) {
      int n = z.rows();
      for (int i = 0; i < n; i++) {
        roots[i] = Math.sqrt(c[i]);
      }
      for (int a = 0; a < width; a++) {
        int s = z.start(a);
        for (int i = 0; i < n; i++) {
          scaled[a * n + i] = roots[i] * z.values()[s + i];
        }
      }
      blas.dsyrk("L", "T", width, n, 1, scaled, n, 1, sums, width);
    }

    @Override
    public double get(int a, int b) {
      return sums[a * width + b];
    }
  }
}
