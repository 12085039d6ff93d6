package tensorlogit.kernel.wide;

import java.util.Arrays;
import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.CentredRows;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sweep;

/**
 * The Hessian's entries that are not zero: Σ w pₖ pₗ x x' for each pair of classes k &lt; l, in
 * order, as in {@link tensorlogit.kernel.pass.DerivativePass.Curvature#PAIRS}.
 *
 * @param limit the most entries; a task gives up beyond it
 */
public record SparseHessianPass(RowView view, Anchor anchor, int limit)
    implements Pass<SparseGram> {
  /** Rows are turned into columns in batches of so many entries, whose rows stay in the cache. */
  private static final int BATCH = 1 << 18;

  public static long pairs(RowView view) {
    return view.classes() * (view.classes() - 1L) / 2;
  }

  @Override
  public SparseGram sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 1, 0);
    Anchor.Probabilities probabilities = anchor.in(sweep);
    Batch batch = new Batch();
    sweep.run(
        blocks,
        chunk -> {
          if (batch.total.usable()) {
            batch.add(chunk, sweep.link.weights, probabilities.of(chunk));
          }
        });
    batch.flush();
    return sweep.scalars[Anchor.FORGOTTEN] == 0 ? batch.total : SparseGram.unusable();
  }

  @Override
  public long resultBytes() {
    return limit * (4 + 8 * pairs(view));
  }

  @Override
  public boolean sumsHessian() {
    return true;
  }

  @Override
  public String description() {
    return "sparse Hessian";
  }

  private final class Batch {
    private final int intercept = view.features();
    private final int pairs = (int) pairs(view);
    private final CentredRows centred = new CentredRows(view.centre());
    SparseGram total = SparseGram.empty(intercept + 1, pairs, limit);

    /** Row after row, each ending in the intercept. */
    private int[] columns = new int[0];

    private double[] values = new double[0];

    /** For each pair of classes and entry, the value times its row's curvature. */
    private final double[][] weighted = new double[pairs][0];

    private int entries;
    private boolean allOnes = true;
    private double weight;

    void add(Chunk chunk, double[] w, double[][] p) {
      centred.load(chunk);
      SparseRows rows = centred.rows();
      allOnes &= rows.values == null;
      int first = centred.first();
      reserve(entries + chunk.rows() + rows.starts[first + chunk.rows()] - rows.starts[first]);
      for (int i = 0; i < chunk.rows(); i++) {
        int from = entries;
        for (int e = rows.starts[first + i]; e < rows.starts[first + i + 1]; e++) {
          columns[entries] = rows.columns[e];
          values[entries++] = rows.values == null ? 1 : rows.values[e];
        }
        columns[entries] = intercept;
        values[entries++] = 1;
        for (int k = 0, pair = 0; k < p.length; k++) {
          for (int l = k + 1; l < p.length; l++, pair++) {
            double c = w[i] * p[k][i] * p[l][i];
            for (int e = from; e < entries; e++) {
              weighted[pair][e] = c * values[e];
            }
          }
        }
      }
      weight += chunk.total(w);
      // Each flush copies the total, so it must bring as many entries.
      if (entries >= Math.max(BATCH / pairs, total.columns().length / 2)) {
        flush();
      }
    }

    private void reserve(int count) {
      if (count > columns.length) {
        columns = Arrays.copyOf(columns, 2 * count);
        values = Arrays.copyOf(values, 2 * count);
        Arrays.setAll(weighted, pair -> Arrays.copyOf(weighted[pair], 2 * count));
      }
    }

    void flush() {
      if (entries == 0 || !total.usable()) {
        return;
      }
      int[] ends = new int[intercept + 2];
      for (int e = 0; e < entries; e++) {
        ends[columns[e] + 1]++;
      }
      for (int j = 0; j <= intercept; j++) {
        ends[j + 1] += ends[j];
      }
      int[] byColumn = new int[entries];
      double[] factors = new double[entries];
      for (int e = 0; e < entries; e++) {
        int at = ends[columns[e]]++;
        byColumn[at] = e;
        factors[at] = weighted[0][e];
      }
      SparseGram.Builder sum = new SparseGram.Builder(total);
      for (int j = 0, at = 0; j <= intercept && sum.fits(); j++) {
        sum.add(total, j);
        for (; at < ends[j]; at++) {
          addRestOfRow(byColumn[at], factors[at], sum);
        }
        sum.endRow(j);
      }
      total = sum.build(weight);
      entries = 0;
      allOnes = true;
    }

    private void addRestOfRow(int entry, double factor, SparseGram.Builder sum) {
      int end = sum.addUpTo(intercept, columns, allOnes ? null : values, entry, factor);
      for (int pair = 1; pair < pairs; pair++) {
        for (int e = entry; e < end; e++) {
          sum.row[pair][columns[e]] += weighted[pair][entry] * values[e];
        }
      }
    }
  }
}
