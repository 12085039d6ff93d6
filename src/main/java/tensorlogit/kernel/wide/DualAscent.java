package tensorlogit.kernel.wide;

import java.util.Arrays;
import java.util.SplittableRandom;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.wide.HeldRows.Piece;

/**
 * Maximises the dual of a ridge fit one row at a time, in a new order at each sweep (Shalev-Shwartz
 * and Zhang, 2013). Each row has probabilities α of its own, and the coefficients are always -Σ w
 * (α - y) x / ridge. Rows that share few features hardly disturb each other, however far in an
 * exponential tail they lie, so text settles in a few dozen sweeps.
 *
 * <p>An intercept has no ridge. It gets one about a centre that follows it from sweep to sweep,
 * which is the method of multipliers.
 */
public final class DualAscent {
  /** The intercept moves a typical row's margins by this share of what its features do. */
  private static final double INTERCEPT_SHARE = 0.1;

  /** ln α of a rival before the first sweep, where α is the label. */
  private static final double UNSEEN = -30;

  private static final int ROW_BITS = 8;

  private final Piece[] pieces;
  private final DenseKernel dense;
  private final int outputs;
  private final int classes;

  /** The rows' values are held times these, which makes every ridge 1. */
  private final double[] units;

  private final double interceptCompliance;

  /** Each column's coefficients side by side. */
  private final double[] table;

  private final double[] intercepts;
  private final double[] centres;

  /** By piece, for row after row: Σ x² / ridge, α, and ln α. */
  private final double[][] states;

  /** Each row's piece and place in it. */
  private final int[] order;

  private final SplittableRandom random = new SplittableRandom(0);
  private final RowBalance balance;
  private final double[] line;
  private double loss;

  /**
   * Starts where every α is its row's label.
   *
   * @param units for each column, 1 over the root of its ridge beside the summed loss; 0 holds it
   *     at 0
   * @param intercepts where they start, or empty for a model without them
   */
  public DualAscent(HeldRows rows, RowView view, double[] units, double[] intercepts) {
    pieces = rows.pieces().parallelStream().map(piece -> piece.times(units)).toArray(Piece[]::new);
    dense = view.kernel().require();
    outputs = view.outputs();
    classes = view.classes();
    this.units = units;
    this.intercepts = Arrays.copyOf(intercepts, outputs);
    centres = this.intercepts.clone();
    int padding = outputs == 1 ? 1 : dense.linePadding();
    line = new double[(outputs + padding - 1) / padding * padding];
    table = new double[line.length * units.length];
    balance = new RowBalance(classes, dense);
    states = Arrays.stream(pieces).map(this::firstState).toArray(double[][]::new);
    order = new int[rows.rows()];
    double[] some = new double[pieces.length];
    for (int p = 0, next = 0; p < pieces.length; p++) {
      for (int i = 0; i < pieces[p].rows(); i++) {
        order[next++] = p << ROW_BITS | i;
        some[p] += Math.sqrt(states[p][i * stateSize()]) / order.length;
      }
    }
    double typical = Math.pow(Arrays.stream(some).sum(), 2);
    interceptCompliance = intercepts.length == 0 ? 0 : INTERCEPT_SHARE * typical;
  }

  private int stateSize() {
    return 1 + 2 * classes;
  }

  private double[] firstState(Piece piece) {
    double[] state = new double[piece.rows() * stateSize()];
    for (int i = 0, at = 0; i < piece.rows(); i++, at += stateSize()) {
      double sum = 0;
      for (int e = piece.starts()[i]; e < piece.starts()[i + 1]; e++) {
        sum += piece.values()[e] * piece.values()[e];
      }
      state[at] = sum;
      Arrays.fill(state, at + 1 + classes, at + stateSize(), UNSEEN);
      state[at + 1 + piece.own()[i]] = 1;
      state[at + 1 + classes + piece.own()[i]] = 0;
    }
    return state;
  }

  /** Visits every row. Returns about the duality gap that it met, as a share of the loss. */
  public double sweep() {
    for (int k = 0; k < outputs; k++) {
      double pulled = intercepts[k] - centres[k];
      centres[k] = intercepts[k];
      intercepts[k] += pulled;
    }
    for (int n = order.length - 1; n > 0; n--) {
      int other = random.nextInt(n + 1);
      int row = order[other];
      order[other] = order[n];
      order[n] = row;
    }
    double gap = 0;
    loss = 0;
    for (int row : order) {
      gap += visit(row >>> ROW_BITS, row & ((1 << ROW_BITS) - 1));
    }
    return gap / loss;
  }

  private double visit(int p, int i) {
    Piece piece = pieces[p];
    double[] state = states[p];
    int at = i * stateSize();
    int from = piece.starts()[i];
    int to = piece.starts()[i + 1];
    double weight = piece.weights()[i];
    double[][] offsets = piece.numbers();
    for (int k = 0; k < outputs; k++) {
      line[k] = intercepts[k] + (offsets.length == 0 ? 0 : offsets[k][i]);
    }
    gather(piece.columns(), piece.values(), from, to);
    // A binomial margin is the second class's, and moves as far as two multinomial ones.
    int first = classes - outputs;
    System.arraycopy(line, 0, balance.margins, first, outputs);
    double q = weight * (state[at] + interceptCompliance) / (1 + first);
    double gap = weight * balance.settle(state, at + 1, piece.own()[i], q);
    loss -= weight * state[at + 1 + classes + piece.own()[i]];
    for (int k = 0; k < outputs; k++) {
      line[k] = -weight * balance.change[first + k];
      intercepts[k] += interceptCompliance * line[k];
    }
    scatter(piece.columns(), piece.values(), from, to);
    return gap;
  }

  private void gather(int[] columns, double[] x, int from, int to) {
    if (outputs > 1) {
      dense.gatherLines(columns, x, from, to, table, line);
      return;
    }
    double sum = line[0];
    for (int e = from; e < to; e++) {
      sum += x[e] * table[columns[e]];
    }
    line[0] = sum;
  }

  private void scatter(int[] columns, double[] x, int from, int to) {
    if (outputs > 1) {
      dense.scatterLines(columns, x, from, to, line, table);
      return;
    }
    double r = line[0];
    for (int e = from; e < to; e++) {
      table[columns[e]] += r * x[e];
    }
  }

  /** An output's coefficient of a column, or its intercept after the last. */
  public double coefficient(int output, int column) {
    return column < units.length
        ? table[column * line.length + output] * units[column]
        : intercepts[output];
  }
}
