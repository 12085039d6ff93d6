package tensorlogit.kernel.sweep;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.BlockLayout;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.DensePanel;
import tensorlogit.linalg.Vec;

/** The products of a chunk's centred rows with fixed coefficient vectors. */
public final class Margins implements Sweep.Segmented {
  private final double[][] coefficients;
  private final DenseKernel dense;
  private final double[][] onPanel;
  private final double[] constants;
  private final double[][] result;

  /** Made when sparse entries are first met. */
  private @Nullable OutputTable table;

  Margins(double[][] coefficients, DenseKernel dense) {
    this.coefficients = coefficients;
    this.dense = dense;
    onPanel = new double[coefficients.length][];
    constants = new double[coefficients.length];
    result = Sweep.perRow(coefficients.length);
  }

  @Override
  public void begin(BlockLayout layout, double[] offsets) {
    for (int k = 0; k < coefficients.length; k++) {
      double[] b = coefficients[k];
      constants[k] = b[offsets.length] + Vec.dot(offsets, b);
      onPanel[k] = new double[layout.width()];
      for (int a = 0; a < layout.width(); a++) {
        onPanel[k][a] = b[layout.columns[a]];
      }
    }
  }

  /** One array a vector, valid until the next call. */
  public double[][] of(Chunk chunk) {
    DensePanel panel = chunk.panel();
    SparseRows rest = chunk.block().rest;
    for (int k = 0; k < result.length; k++) {
      Arrays.fill(result[k], constants[k]);
      if (panel.width() > 0) {
        dense.addMargins(panel, onPanel[k], result[k]);
      }
    }
    if (!rest.isEmpty()) {
      if (table == null) {
        table = OutputTable.of(coefficients);
      }
      table.addMargins(rest, chunk.first(), chunk.rows(), result);
    }
    return result;
  }
}
