package tensorlogit.kernel.wide;

import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockLayout;
import tensorlogit.kernel.block.CentredRows;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.sweep.Link;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * The sums of a certificate that needs no Hessian, each with what bounds its rounding. The dual
 * point α is the probabilities at {@code point}, changed to first order by a {@code shift} of each
 * intercept, none above 1/4. The vectors are s = Σ w (α - y) x for each output, and then a, for
 * each, which is at least Σ w |α - y| |x|. An entry of s is off by at most {@link #ROUNDING} a.
 *
 * @param hubs the flows to and from the classes below this are summed
 */
public record BalancePass(RowView view, double[][] point, double[] shift, int hubs)
    implements Pass<BalancePass.Balance> {
  /** The places of the scalars. */
  public static final int LOSS = 0;

  /** An upper bound on Σ w KL(α ‖ p), and on what the rounding of the margins may hide. */
  public static final int DIVERGENCE = 1;

  private static final double UNIT = 0x1p-53;

  /** One unit each for x, its product, the row's residual, the sum, and the way to a mean. */
  public static final double ROUNDING = 8 * UNIT;

  /**
   * The result.
   *
   * @param sums its first triangle holds the flow Σ w αₗ over the rows of class k, at k hubs + l
   *     for each hub l; and its second the same at l hubs + k for each hub k
   */
  public record Balance(Sums sums) implements Pass.Result<Balance> {
    /** The rounding of each addition goes into a, so it holds for any number of tasks. */
    @Override
    public Balance merge(Balance other) {
      Sums total = sums.merge(other.sums);
      int outputs = total.vectors().length / 2;
      for (int k = 0; k < outputs; k++) {
        double[] s = total.vectors()[k];
        double[] a = total.vectors()[outputs + k];
        for (int j = 0; j < s.length; j++) {
          a[j] += Math.abs(s[j]) * (UNIT / ROUNDING);
        }
      }
      return new Balance(total);
    }
  }

  @Override
  public Balance sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 2, 0);
    Task task = new Task(sweep);
    Sums sums = sweep.run(blocks, task::add);
    double[][] flows = {task.toHubs, task.fromHubs};
    return new Balance(
        new Sums(sums.weight(), sums.scalars(), sums.maxima(), task.vectors(), flows));
  }

  @Override
  public long resultBytes() {
    return 2 * view.vectorBytes() + 16L * hubs * view.classes();
  }

  @Override
  public String description() {
    return "certificate";
  }

  private final class Task {
    private final Sweep sweep;
    private final Link link;
    private final Margins margins;
    private final int outputs = view.outputs();
    private final CentredRows centred = new CentredRows(view.centre());
    private final double[][] p = Sweep.perRow(view.classes());
    private final double[][] alpha = Sweep.perRow(view.classes());
    private final double[][] shifts = Sweep.perRow(outputs);
    private final double[] r = new double[outputs];

    /** Each column's largest coefficient, in size. */
    private final double[] largest = new double[view.features() + 1];

    /** For each column and output: s, what its additions have lost, and a. */
    private final double[] table = new double[3 * outputs * largest.length];

    final double[] toHubs = new double[hubs * view.classes()];
    final double[] fromHubs = new double[hubs * view.classes()];

    /** The columns that have a centre. */
    private final int[] moved;

    Task(Sweep sweep) {
      this.sweep = sweep;
      link = sweep.link;
      margins = sweep.margins(point);
      for (int k = 0; k < outputs; k++) {
        Arrays.fill(shifts[k], shift[k]);
        for (int j = 0; j < largest.length; j++) {
          largest[j] = Math.max(largest[j], Math.abs(point[k][j]));
        }
      }
      moved = IntStream.range(0, view.features()).filter(j -> view.centre()[j] != 0).toArray();
    }

    void add(Chunk chunk) {
      double[][] m = sweep.atPoint(margins, chunk);
      sweep.add(LOSS, link.lossAndProbabilities(m, p));
      link.change(p, shifts, alpha);
      centred.load(chunk);
      double hidden = cancelling(chunk.block().layout);
      double[] offsets = chunk.block().extras.offsets();
      int terms = 4 + moved.length + chunk.block().layout.width();
      double divergence = 0;
      for (int i = 0; i < chunk.rows(); i++) {
        double rivals = shiftRow(i);
        double size = hidden + addRow(centred.rows(), centred.first() + i);
        size += offsets.length == 0 ? 0 : Math.abs(offsets[chunk.first() + i]);
        int entries =
            centred.rows().starts[centred.first() + i + 1]
                - centred.rows().starts[centred.first() + i];
        divergence +=
            link.weights[i] * (chiSquare(i) + doubt(m, i, rivals, (terms + entries) * UNIT * size));
      }
      sweep.add(DIVERGENCE, divergence);
    }

    /** The size of the terms that a margin adds and takes away again, and of the intercept. */
    private double cancelling(BlockLayout layout) {
      double size = largest[view.features()];
      for (int a = 0; a < layout.width(); a++) {
        int j = layout.columns[a];
        size += 2 * largest[j] * Math.abs(layout.shifts[a] - view.centre()[j]);
      }
      for (int j : moved) {
        if (Arrays.binarySearch(layout.columns, j) < 0) {
          size += 2 * largest[j] * Math.abs(view.centre()[j]);
        }
      }
      return size;
    }

    /** Sets {@link #r} and adds the flows. Returns the probability of the row's rivals. */
    private double shiftRow(int i) {
      int own = link.own[i];
      double rivals = 0;
      double lost = 0;
      for (int l = 0; l < link.classes; l++) {
        if (l != own) {
          double flow = link.weights[i] * (p[l][i] + alpha[l][i]);
          double sum = rivals + flow;
          lost += error(rivals, flow, sum);
          rivals = sum;
          r[view.binomial() ? 0 : l] = flow;
          if (l < hubs) {
            toHubs[own * hubs + l] += flow;
          }
          if (own < hubs) {
            fromHubs[l * hubs + own] += flow;
          }
        }
      }
      if (!view.binomial() || own == 1) {
        r[view.binomial() ? 0 : own] = -(rivals + lost);
      }
      return rivals / link.weights[i];
    }

    /** Σ (α - p)²/p, which is never below KL(α ‖ p). */
    private double chiSquare(int i) {
      double sum = 0;
      for (int l = 0; l < link.classes; l++) {
        sum += p[l][i] > 0 ? alpha[l][i] * (alpha[l][i] / p[l][i]) : 0;
      }
      return sum;
    }

    /**
     * What margins that are each off by {@code error} can change in a row's loss and divergence:
     * twice the error for each unit of the rivals' probability, at its highest between them.
     */
    private double doubt(double[][] m, int i, double rivals, double error) {
      if (error < 0.01) {
        return 8 * error * rivals;
      }
      double reach = 0;
      for (int l = 0; l < link.classes; l++) {
        reach += l == link.own[i] ? 0 : Math.exp(Math.min(0, 2 * error - link.lead(m, i, l)));
      }
      return 8 * error * Math.min(1, reach);
    }

    /** Returns Σ |b x|, with each column's largest b. */
    private double addRow(SparseRows rows, int row) {
      double size = 0;
      for (int e = rows.starts[row]; e < rows.starts[row + 1]; e++) {
        double x = rows.values == null ? 1 : rows.values[e];
        addEntry(rows.columns[e], x);
        size += largest[rows.columns[e]] * Math.abs(x);
      }
      addEntry(view.features(), 1);
      return size;
    }

    private void addEntry(int column, double x) {
      for (int k = 0, at = 3 * outputs * column; k < r.length; k++, at += 3) {
        double term = r[k] * x;
        double sum = table[at] + term;
        table[at + 1] += error(table[at], term, sum);
        table[at] = sum;
        table[at + 2] += Math.abs(term);
      }
    }

    double[][] vectors() {
      double[][] vectors = new double[2 * outputs][largest.length];
      for (int j = 0, at = 0; j < largest.length; j++) {
        for (int k = 0; k < outputs; k++, at += 3) {
          vectors[k][j] = table[at] + table[at + 1];
          vectors[outputs + k][j] = table[at + 2];
        }
      }
      return vectors;
    }
  }

  /** Exactly what the rounded {@code sum} of a and b lacks, by Knuth's TwoSum. */
  private static double error(double a, double b, double sum) {
    double part = sum - a;
    return (a - (sum - part)) + (b - part);
  }
}
