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

  /** The segment's sums of stored values, and its Σ r. */
  private final OutputTable stored;

  private final double[] masses;
  private boolean used;

  private double[][] onPanel = new double[0][];
  private int[] panelColumns = new int[0];
  private double[] offsets = new double[0];

  ColumnSums(int outputs, int features, DenseKernel dense) {
    this.dense = dense;
    totals = new double[outputs][features + 1];
    stored = new OutputTable(outputs, features);
    masses = new double[outputs];
  }

  @Override
  public void begin(BlockLayout layout, double[] offsets) {
    this.offsets = offsets;
    if (used) {
      stored.clear();
    }
    used = true;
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
      masses[k] += chunk.total(factors[k]);
    }
    if (!rest.isEmpty()) {
      stored.addColumnSums(rest, chunk.first(), chunk.rows(), factors);
    }
  }

  @Override
  public void end() {
    for (int k = 0; k < totals.length; k++) {
      for (int a = 0; a < panelColumns.length; a++) {
        stored.set(k, panelColumns[a], onPanel[k][a]);
      }
      totals[k][offsets.length] += masses[k];
    }
    stored.addTo(offsets, masses, totals);
    Arrays.fill(masses, 0);
  }
}
