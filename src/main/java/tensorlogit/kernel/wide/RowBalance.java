package tensorlogit.kernel.wide;

import tensorlogit.kernel.dense.DenseKernel;

/**
 * One row's best dual probabilities α, while all other rows keep theirs: they are the softmax of
 * the margins that they lead to, m - q (α - α₀). Newton's method solves this for ln α.
 */
final class RowBalance {
  /** A step this short leaves an error of about its square. */
  private static final double SETTLED = 0.2;

  private static final int MOST_STEPS = 30;

  private final DenseKernel dense;
  private final int classes;

  /** By class: the caller's margins, and the change in α that comes of them. */
  final double[] margins;

  final double[] change;

  private final double[] alpha;
  private final double[] misfit;
  private final double[] give;

  RowBalance(int classes, DenseKernel dense) {
    this.classes = classes;
    this.dense = dense;
    margins = new double[classes];
    change = new double[classes];
    alpha = new double[classes];
    misfit = new double[classes];
    give = new double[classes];
  }

  /**
   * Moves a row's state, which is α and then ln α from {@code at} on. Returns about the old α's
   * divergence from the margins' probabilities, which is the row's part of the duality gap.
   */
  double settle(double[] state, int at, int own, double q) {
    int logs = at + classes;
    System.arraycopy(state, at, alpha, 0, classes);
    double divergence = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
      double level = level(state, at, q);
      double longest = 0;
      for (int k = 0; k < classes; k++) {
        double left = misfit[k] - level;
        double move = left * give[k];
        divergence += step == 0 ? alpha[k] * left * left / 2 : 0;
        // A probability that rises far pushes back long before Newton's step ends.
        if (move > 1) {
          move = Math.min(move, Math.log(1 + left / (q * alpha[k])));
        }
        double log = state[logs + k] + move;
        state[logs + k] = log < 0 ? log : 0;
        alpha[k] = state[logs + k];
        longest = Math.abs(move) > longest ? Math.abs(move) : longest;
      }
      dense.exp(alpha, classes);
      if (longest <= SETTLED) {
        break;
      }
    }
    finish(state, at, own);
    return divergence;
  }

  /** The common part of the misfits, such that the step leaves α with a sum of 1. */
  private double level(double[] state, int at, double q) {
    double sum = -1;
    double weight = 0;
    for (int k = 0; k < classes; k++) {
      misfit[k] = margins[k] - q * (alpha[k] - state[at + k]) - state[at + classes + k];
      give[k] = 1 / (1 + q * alpha[k]);
      weight += alpha[k] * give[k];
      sum += alpha[k] * (1 + give[k] * misfit[k]);
    }
    return sum / weight;
  }

  /** The row's own class takes up the others' change, whose small digits it would lose. */
  private void finish(double[] state, int at, int own) {
    double sum = 0;
    for (int k = 0; k < classes; k++) {
      sum += alpha[k];
    }
    double share = 1 / sum;
    double log = Math.abs(sum - 1) < 1e-8 ? sum - 1 : Math.log(sum);
    double moved = 0;
    for (int k = 0; k < classes; k++) {
      change[k] = alpha[k] * share - state[at + k];
      state[at + k] = alpha[k] * share;
      state[at + classes + k] -= log;
      moved += k == own ? 0 : change[k];
    }
    change[own] = -moved;
  }
}
