package tensorlogit.kernel.sweep;

import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.Elementary;

/**
 * The loss and its derivatives as functions of the margins, for the rows of one chunk. Margins and
 * factors have an array for each output, and probabilities one for each class, so that no
 * probability is ever found by subtraction from 1.
 */
public abstract class Link {
  /** The margin of a ruled-out class: finite, so that arithmetic on it gives no NaN. */
  public static final double RULED_OUT = -1e200;

  /** {@link #temperedThird} aims at no greater relative change of a probability. */
  private static final double DEEPEST_FALL = -0.8;

  public final int classes;
  final DenseKernel dense;

  /** Each row's class. */
  public final int[] own = new int[Block.CHUNK_ROWS];

  public int rows;
  public double[] weights = new double[0];

  private final int[] classOfLabel;
  private final double[] weightBuffer = new double[Block.CHUNK_ROWS];
  private boolean weighted;
  private double weight;

  Link(RowView view) {
    classes = view.classes();
    dense = view.kernel().require();
    classOfLabel = view.classOfLabel();
  }

  /** Moves to a chunk. */
  void load(Chunk chunk) {
    rows = chunk.rows();
    weighted = chunk.isWeighted();
    weights = chunk.weights(weightBuffer);
    weight = weighted ? chunk.total(weights) : rows;
    int[] labels = chunk.block().extras.labels;
    for (int i = 0; i < rows; i++) {
      own[i] = classOfLabel[labels[chunk.first() + i]];
    }
  }

  public final double weight() {
    return weight;
  }

  /** Σ w loss. */
  public abstract double loss(double[][] margins);

  /** Σ w loss, and the probabilities in {@code p}. */
  public abstract double lossAndProbabilities(double[][] margins, double[][] p);

  /** The gradient's factors, w (p - y). */
  public abstract void residuals(double[][] p, double[][] out);

  /** For each class, the first-order change in its probability when the margins change by d. */
  public abstract void change(double[][] p, double[][] d, double[][] out);

  /** The factors of the third-derivative product along a change d in the margins. */
  public abstract void third(double[][] p, double[][] d, double[][] out);

  /** The factors of the Hessian's product along a change d in the margins. */
  public abstract void second(double[][] p, double[][] d, double[][] out);

  /** The factors of the Hessian's diagonal, w p (1 - p). */
  public abstract void diagonal(double[][] p, double[][] out);

  /**
   * {@link #third}, with the higher orders of each row's exponential tail summed in. Newton's step
   * means to multiply a probability by 1 + u, but changes its logarithm by u, where ln(1 + u) was
   * wanted. The third derivative corrects that by u²/2, which is the first term of u - ln(1 + u).
   * On a rare feature u may be 50, and only the whole series is of any use.
   */
  public abstract void temperedThird(double[][] p, double[][] d, double[][] out);

  /** 2 (u - ln(1 + u)), which is u² near 0. It levels off where the probability would vanish. */
  static double temperedSquare(double u) {
    if (Math.abs(u) < 0.1) {
      return u * u * (1 + u * (-2.0 / 3 + u * (0.5 - 0.4 * u)));
    }
    double kept = u < DEEPEST_FALL ? DEEPEST_FALL : u;
    return 2 * (kept - Math.log(1 + kept));
  }

  /** Moves probabilities this share of the way to the rows' labels. */
  public final void towardsLabels(double[][] p, double share) {
    for (double[] probability : p) {
      for (int i = 0; i < rows; i++) {
        probability[i] *= 1 - share;
      }
    }
    for (int i = 0; i < rows; i++) {
      p[own[i]][i] += share;
    }
  }

  /** By how much row i's own class leads {@code rival}, which is another class. */
  public abstract double lead(double[][] margins, int i, int rival);

  /** Rules out each rival on which a row's own class gains more than the threshold along d. */
  abstract void exclude(double[][] margins, double[][] d, double threshold);

  /** The rows whose own class does not strictly lead every other. */
  public abstract int misclassified(double[][] margins);

  /** Σ w ln(1 + x) for 0 ≤ x ≤ the class count. */
  final double sumOfLogs(double[] x) {
    double sum = 0;
    if (weighted) {
      for (int i = 0; i < rows; i++) {
        sum += weights[i] * Elementary.log1p(x[i]);
      }
      return sum;
    }
    // One logarithm serves a product of many factors. Keeping each product less 1 saves its small
    // digits, and four of them, of 31 factors at most, neither wait on each other nor overflow.
    int i = 0;
    while (i + 4 <= rows) {
      double q0 = 0;
      double q1 = 0;
      double q2 = 0;
      double q3 = 0;
      for (int end = Math.min(rows, i + 124); i + 4 <= end; i += 4) {
        q0 = q0 * x[i] + (q0 + x[i]);
        q1 = q1 * x[i + 1] + (q1 + x[i + 1]);
        q2 = q2 * x[i + 2] + (q2 + x[i + 2]);
        q3 = q3 * x[i + 3] + (q3 + x[i + 3]);
      }
      sum += Elementary.log1p(q0) + Elementary.log1p(q1);
      sum += Elementary.log1p(q2) + Elementary.log1p(q3);
    }
    for (; i < rows; i++) {
      sum += Elementary.log1p(x[i]);
    }
    return sum;
  }
}
