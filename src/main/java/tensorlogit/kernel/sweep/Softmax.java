package tensorlogit.kernel.sweep;

import java.util.Arrays;
import tensorlogit.kernel.block.Block;

/** The multinomial link, over all classes with no pivot. */
final class Softmax extends Link {
  private final double[] highest = new double[Block.CHUNK_ROWS];

  /** exp(margin - highest), but 0 for the row's own class. */
  private final double[][] rivals;

  private final double[] ownOdds = new double[Block.CHUNK_ROWS];
  private final double[] sums = new double[Block.CHUNK_ROWS];
  private final double[] means = new double[Block.CHUNK_ROWS];

  Softmax(RowView view) {
    super(view);
    rivals = Sweep.perRow(classes);
  }

  @Override
  public double loss(double[][] margins) {
    System.arraycopy(margins[0], 0, highest, 0, rows);
    for (int k = 1; k < classes; k++) {
      double[] m = margins[k];
      for (int i = 0; i < rows; i++) {
        highest[i] = Math.max(highest[i], m[i]);
      }
    }
    for (int k = 0; k < classes; k++) {
      double[] m = margins[k];
      double[] odds = rivals[k];
      for (int i = 0; i < rows; i++) {
        odds[i] = m[i] - highest[i];
      }
      dense.exp(odds, rows);
    }
    double behind = 0;
    for (int i = 0; i < rows; i++) {
      behind += weights[i] * (highest[i] - margins[own[i]][i]);
      ownOdds[i] = rivals[own[i]][i];
      rivals[own[i]][i] = 0;
      // Exactly 0 for a row that leads, whose small loss then keeps its digits.
      sums[i] = ownOdds[i] - 1;
    }
    for (double[] odds : rivals) {
      for (int i = 0; i < rows; i++) {
        sums[i] += odds[i];
      }
    }
    return behind + sumOfLogs(sums);
  }

  @Override
  public double lossAndProbabilities(double[][] margins, double[][] p) {
    double loss = loss(margins);
    for (int i = 0; i < rows; i++) {
      sums[i] = 1 / (1 + sums[i]);
    }
    for (int k = 0; k < classes; k++) {
      double[] odds = rivals[k];
      double[] out = p[k];
      for (int i = 0; i < rows; i++) {
        out[i] = odds[i] * sums[i];
      }
    }
    for (int i = 0; i < rows; i++) {
      p[own[i]][i] = ownOdds[i] * sums[i];
    }
    return loss;
  }

  @Override
  public void residuals(double[][] p, double[][] out) {
    for (int k = 0; k < classes; k++) {
      double[] probability = p[k];
      double[] r = out[k];
      for (int i = 0; i < rows; i++) {
        r[i] = weights[i] * probability[i];
      }
    }
    for (int i = 0; i < rows; i++) {
      out[own[i]][i] = 0;
    }
    Arrays.fill(sums, 0);
    for (int k = 0; k < classes; k++) {
      double[] r = out[k];
      for (int i = 0; i < rows; i++) {
        sums[i] += r[i];
      }
    }
    for (int i = 0; i < rows; i++) {
      out[own[i]][i] = -sums[i];
    }
  }

  /** Sets {@link #means} to Σ p d. */
  private void average(double[][] p, double[][] d) {
    Arrays.fill(means, 0);
    for (int k = 0; k < classes; k++) {
      double[] probability = p[k];
      double[] change = d[k];
      for (int i = 0; i < rows; i++) {
        means[i] += probability[i] * change[i];
      }
    }
  }

  @Override
  public void change(double[][] p, double[][] d, double[][] out) {
    average(p, d);
    for (int k = 0; k < classes; k++) {
      for (int i = 0; i < rows; i++) {
        out[k][i] = p[k][i] * (d[k][i] - means[i]);
      }
    }
  }

  /** w p (e² - Σ p e²), where e is d less its mean under p. */
  @Override
  public void third(double[][] p, double[][] d, double[][] out) {
    average(p, d);
    for (int k = 0; k < classes; k++) {
      double[] change = d[k];
      double[] square = out[k];
      for (int i = 0; i < rows; i++) {
        square[i] = (change[i] - means[i]) * (change[i] - means[i]);
      }
    }
    second(p, out, out);
  }

  @Override
  public void temperedThird(double[][] p, double[][] d, double[][] out) {
    average(p, d);
    for (int k = 0; k < classes; k++) {
      for (int i = 0; i < rows; i++) {
        out[k][i] = temperedSquare(d[k][i] - means[i]);
      }
    }
    second(p, out, out);
  }

  @Override
  public void second(double[][] p, double[][] d, double[][] out) {
    average(p, d);
    for (int k = 0; k < classes; k++) {
      double[] probability = p[k];
      double[] change = d[k];
      double[] r = out[k];
      for (int i = 0; i < rows; i++) {
        r[i] = weights[i] * probability[i] * (change[i] - means[i]);
      }
    }
  }

  /** 1 - p is summed from the classes before and after. */
  @Override
  public void diagonal(double[][] p, double[][] out) {
    Arrays.fill(sums, 0);
    for (int k = 0; k < classes; k++) {
      for (int i = 0; i < rows; i++) {
        out[k][i] = sums[i];
        sums[i] += p[k][i];
      }
    }
    Arrays.fill(sums, 0);
    for (int k = classes - 1; k >= 0; k--) {
      for (int i = 0; i < rows; i++) {
        out[k][i] = weights[i] * p[k][i] * (out[k][i] + sums[i]);
        sums[i] += p[k][i];
      }
    }
  }

  @Override
  public double lead(double[][] margins, int i, int rival) {
    return margins[own[i]][i] - margins[rival][i];
  }

  @Override
  void exclude(double[][] margins, double[][] d, double threshold) {
    for (int k = 0; k < classes; k++) {
      for (int i = 0; i < rows; i++) {
        if (k != own[i] && lead(d, i, k) > threshold) {
          margins[k][i] = RULED_OUT;
        }
      }
    }
  }

  @Override
  public int misclassified(double[][] margins) {
    int count = 0;
    for (int i = 0; i < rows; i++) {
      for (int k = 0; k < classes; k++) {
        if (k != own[i] && lead(margins, i, k) <= 0) {
          count++;
          break;
        }
      }
    }
    return count;
  }
}
