package tensorlogit.kernel.sweep;

import java.util.Arrays;
import tensorlogit.kernel.block.BlockLayout;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.DensePanel;

/** Σ r x over centred rows x, for one factor r a row and output. */
public final class ColumnSums implements Sweep.Segmented {
  final double[][] totals;

  private final DenseKernel dense;

  /** The segment's sums of stored values, with Σ r last. */
  private final double[][] stored;

  private double[][] onPanel = new double[0][];
  private int[] panelColumns = new int[0];
  private double[] offsets = new double[0];

  ColumnSums(int outputs, int features, DenseKernel dense) {
    this.dense = dense;
    totals = new double[outputs][features + 1];
    stored = new double[outputs][features + 1];
  }

  @Override
  public void begin(BlockLayout layout, double[] offsets) {
    this.offsets = offsets;
    panelColumns = layout.columns;
    onPanel = new double[totals.length][layout.width()];
  }

  public void add(Chunk chunk, double[][] factors) {
    DensePanel panel = chunk.panel();
    SparseRows rest = chunk.block().rest;
    for (int k = 0; k < totals.length; k++) {
      if (panel.width() > 0) {
        dense.addColumnSums(panel, factors[k], onPanel[k]);
      }
      if (!rest.isEmpty()) {
        rest.addColumnSums(chunk.first(), chunk.rows(), factors[k], stored[k]);
      }
      stored[k][offsets.length] += chunk.total(factors[k]);
    }
  }

  @Override
  public void end() {
    int last = offsets.length;
    for (int k = 0; k < totals.length; k++) {
      for (int a = 0; a < panelColumns.length; a++) {
        stored[k][panelColumns[a]] = onPanel[k][a];
      }
      for (int j = 0; j < last; j++) {
        totals[k][j] += stored[k][j] + offsets[j] * stored[k][last];
      }
      totals[k][last] += stored[k][last];
      Arrays.fill(stored[k], 0);
    }
  }
}
