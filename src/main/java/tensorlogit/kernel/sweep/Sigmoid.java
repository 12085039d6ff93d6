package tensorlogit.kernel.sweep;

import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Chunk;

/** The binomial link. Its loops choose by arithmetic, since a branch on a label is a coin toss. */
final class Sigmoid extends Link {
  /** +1 for class 1 and -1 for class 0. */
  private final double[] signs = new double[Block.CHUNK_ROWS];

  /** exp(-|margin|): the odds of the less likely class. */
  private final double[] odds = new double[Block.CHUNK_ROWS];

  /** Twice the weighted size of a margin on the wrong side, and else 0. */
  private final double[] wrongSide = new double[Block.CHUNK_ROWS];

  Sigmoid(RowView view) {
    super(view);
  }

  @Override
  void load(Chunk chunk) {
    super.load(chunk);
    for (int i = 0; i < rows; i++) {
      signs[i] = 2 * own[i] - 1;
    }
  }

  @Override
  public double loss(double[][] margins) {
    double[] m = margins[0];
    for (int i = 0; i < rows; i++) {
      odds[i] = -Math.abs(m[i]);
    }
    for (int i = 0; i < rows; i++) {
      wrongSide[i] = weights[i] * (-odds[i] - signs[i] * m[i]);
    }
    dense.exp(odds, rows);
    return Chunk.total(wrongSide, rows) / 2 + sumOfLogs(odds);
  }

  @Override
  public double lossAndProbabilities(double[][] margins, double[][] p) {
    double loss = loss(margins);
    double[] m = margins[0];
    double[] p0 = p[0];
    double[] p1 = p[1];
    for (int i = 0; i < rows; i++) {
      double likely = 1 / (1 + odds[i]);
      double unlikely = odds[i] * likely;
      double negative = (int) (Double.doubleToRawLongBits(m[i]) >>> 63);
      p0[i] = negative * likely + (1 - negative) * unlikely;
      p1[i] = negative * unlikely + (1 - negative) * likely;
    }
    return loss;
  }

  @Override
  public void residuals(double[][] p, double[][] out) {
    double[] p0 = p[0];
    double[] p1 = p[1];
    double[] r = out[0];
    for (int i = 0; i < rows; i++) {
      r[i] = 0.5 * weights[i] * ((1 - signs[i]) * p1[i] - (1 + signs[i]) * p0[i]);
    }
  }

  @Override
  public void change(double[][] p, double[][] d, double[][] out) {
    for (int i = 0; i < rows; i++) {
      out[1][i] = p[0][i] * p[1][i] * d[0][i];
      out[0][i] = -out[1][i];
    }
  }

  @Override
  public void third(double[][] p, double[][] d, double[][] out) {
    double[] p0 = p[0];
    double[] p1 = p[1];
    double[] change = d[0];
    double[] r = out[0];
    for (int i = 0; i < rows; i++) {
      r[i] = weights[i] * p0[i] * p1[i] * (p0[i] - p1[i]) * change[i] * change[i];
    }
  }

  @Override
  public void second(double[][] p, double[][] d, double[][] out) {
    diagonal(p, out);
    double[] change = d[0];
    double[] r = out[0];
    for (int i = 0; i < rows; i++) {
      r[i] *= change[i];
    }
  }

  @Override
  public void diagonal(double[][] p, double[][] out) {
    double[] p0 = p[0];
    double[] p1 = p[1];
    double[] c = out[0];
    for (int i = 0; i < rows; i++) {
      c[i] = weights[i] * p0[i] * p1[i];
    }
  }

  @Override
  public void temperedThird(double[][] p, double[][] d, double[][] out) {
    diagonal(p, out);
    for (int i = 0; i < rows; i++) {
      out[0][i] *= temperedSquare(p[0][i] * d[0][i]) - temperedSquare(-p[1][i] * d[0][i]);
    }
  }

  @Override
  public double lead(double[][] margins, int i, int rival) {
    return signs[i] * margins[0][i];
  }

  @Override
  void exclude(double[][] margins, double[][] d, double threshold) {
    for (int i = 0; i < rows; i++) {
      if (signs[i] * d[0][i] > threshold) {
        margins[0][i] = -signs[i] * RULED_OUT;
      }
    }
  }

  @Override
  public int misclassified(double[][] margins) {
    double[] m = margins[0];
    int count = 0;
    for (int i = 0; i < rows; i++) {
      count += (int) (Double.doubleToRawLongBits(signs[i] * m[i] - Double.MIN_NORMAL) >>> 63);
    }
    return count;
  }
}
