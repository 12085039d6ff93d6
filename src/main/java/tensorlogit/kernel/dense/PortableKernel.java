package tensorlogit.kernel.dense;

/** Plain Java, shaped for the JIT compiler. Runs anywhere. */
final class PortableKernel implements DenseKernel {
  /** Below this width a triangle's rows are too short for the compiler's vector loops. */
  private static final int WIDE = 40;

  @Override
  public Kernel kind() {
    return Kernel.PORTABLE;
  }

  @Override
  public void addMargins(DensePanel z, double[] b, double[] out) {
    double[] x = z.values();
    int n = z.rows();
    int a = 0;
    for (; a + 4 <= z.width(); a += 4) {
      int s = z.start(a);
      double b0 = b[a];
      double b1 = b[a + 1];
      double b2 = b[a + 2];
      double b3 = b[a + 3];
      for (int i = 0; i < n; i++) {
        out[i] +=
            (b0 * x[s + i] + b1 * x[s + n + i]) + (b2 * x[s + 2 * n + i] + b3 * x[s + 3 * n + i]);
      }
    }
    for (; a < z.width(); a++) {
      int s = z.start(a);
      double b0 = b[a];
      for (int i = 0; i < n; i++) {
        out[i] += b0 * x[s + i];
      }
    }
  }

  @Override
  public void addColumnSums(DensePanel z, double[] r, double[] out) {

    double[] x = z.values();
    int n = z.rows();
    int a = 0;
    for (; a + 4 <= z.width(); a += 4) {
      int s = z.start(a);
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int i = 0; i < n; i++) {
        s0 += r[i] * x[s + i];
        s1 += r[i] * x[s + n + i];
        s2 += r[i] * x[s + 2 * n + i];
        s3 += r[i] * x[s + 3 * n + i];
      }
      out[a] += s0;
      out[a + 1] += s1;
      out[a + 2] += s2;
      out[a + 3] += s3;
    }
    for (; a < z.width(); a++) {
      int s = z.start(a);
      double sum = 0;
      for (int i = 0; i < n; i++) {
        sum += r[i] * x[s + i];
      }
      out[a] += sum;
    }
  }

  @Override
  public void moments(DensePanel z, int column, double[] w, double[] out) {
    double[] x = z.values();
    int s = z.start(column);
    double sum = 0;
    double squares = 0;
    double least = x[s];
    double greatest = x[s];
    for (int i = 0; i < z.rows(); i++) {
      double value = x[s + i];
      sum += w[i] * value;
      squares += w[i] * value * value;
      // Rarely taken, and so cheaper than Math.min and Math.max.
      if (value < least) {
        least = value;
      } else if (value > greatest) {
        greatest = value;
      }
    }
    out[0] = sum;
    out[1] = squares;
    out[2] = least;
    out[3] = greatest;
  }

  @Override
  public void exp(double[] x, int n) {
    for (int i = 0; i < n; i++) {
      x[i] = Elementary.exp(x[i]);
    }
  }

  @Override
  public int crossPadding() {
    return 4;
  }

  @Override
  public void addCross(MixedRows rows, double[] c, double[] cross) {
    double[] z = rows.panel();
    int[] rowOf = rows.rowOf();
    int[] columnOf = rows.columnOf();
    double[] valueOf = rows.valueOf();
    int stride = rows.stride();
    for (int a = 0; a < stride; a += 4) {
      for (int e = 0; e < rows.entries(); e++) {
        double factor = c[rowOf[e]] * valueOf[e];
        int from = rowOf[e] * stride + a;
        int to = columnOf[e] * stride + a;
        cross[to] += factor * z[from];
        cross[to + 1] += factor * z[from + 1];
        cross[to + 2] += factor * z[from + 2];
        cross[to + 3] += factor * z[from + 3];
      }
    }
  }

  @Override
  public int linePadding() {
    return 4;
  }

  @Override
  public void gatherLines(
      int[] columns, double[] x, int from, int to, double[] table, double[] out) {
    int stride = out.length;
    for (int k = 0; k < stride; k += 4) {
      double s0 = out[k];
      double s1 = out[k + 1];
      double s2 = out[k + 2];
      double s3 = out[k + 3];
      for (int e = from; e < to; e++) {
        int at = stride * columns[e] + k;
        s3 += table[at + 3] * x[e];
        s0 += table[at] * x[e];
        s1 += table[at + 1] * x[e];
        s2 += table[at + 2] * x[e];
      }
      out[k] = s0;
      out[k + 1] = s1;
      out[k + 2] = s2;
      out[k + 3] = s3;
    }
  }

  @Override
  public void scatterLines(
      int[] columns, double[] x, int from, int to, double[] r, double[] table) {
    int stride = r.length;
    for (int k = 0; k < stride; k += 4) {
      double r0 = r[k];
      double r1 = r[k + 1];
      double r2 = r[k + 2];
      double r3 = r[k + 3];
      for (int e = from; e < to; e++) {
        int at = stride * columns[e] + k;
        double value = x[e];
        table[at + 3] += r3 * value;
        table[at] += r0 * value;
        table[at + 1] += r1 * value;
        table[at + 2] += r2 * value;
      }
    }
  }

  @Override
  public Gram newGram(int width) {
    return width < WIDE ? new NarrowGram(this, width) : new WideGram(width);
  }

  /**
   * Outer products of the rows, each copied to an array of its own: the compiler vectorises a loop
   * only if all its arrays share one index.
   */
  private static final class WideGram implements Gram {
    /** Rows copied at a time; the triangle is swept once for them all. */
    private static final int BATCH = 32;

    private final double[][] sums;
    private final double[][] rows;
    private final double[] roots = new double[BATCH];

    WideGram(int width) {
      sums = new double[width][width];
      rows = new double[BATCH][width];
    }

    @Override
    public void add(DensePanel z, double[] c) {
      for (int first = 0; first < z.rows(); first += BATCH) {
        int count = Math.min(BATCH, z.rows() - first);
        copyRows(z, c, first, count);
        for (int a = 0; a < z.width(); a++) {
          for (int i = 0; i < count; i += 4) {
            addFour(sums[a], a, rows[i], rows[i + 1], rows[i + 2], rows[i + 3]);
          }
        }
      }
    }

    private void copyRows(DensePanel z, double[] c, int first, int count) {
      for (int i = 0; i < count; i++) {
        roots[i] = Math.sqrt(c[first + i]);
      }
      for (int a = 0; a < z.width(); a++) {
        int s = z.start(a) + first;
        for (int i = 0; i < count; i++) {
          rows[i][a] = roots[i] * z.values()[s + i];
        }
        for (int i = count; i % 4 != 0; i++) {
          rows[i][a] = 0;
        }
      }
    }

    /** Fills row {@code a} up to the diagonal. */
    private static void addFour(
        double[] sum, int a, double[] r0, double[] r1, double[] r2, double[] r3) {
      double f0 = r0[a];
      double f1 = r1[a];
      double f2 = r2[a];
      double f3 = r3[a];
      for (int b = 0; b <= a; b++) {
        sum[b] += (f0 * r0[b] + f1 * r1[b]) + (f2 * r2[b] + f3 * r3[b]);
      }
    }

    @Override
    public double get(int a, int b) {
      return sums[b][a];
    }
  }
}
