package tensorlogit.kernel.block;

import java.util.function.Consumer;
import tensorlogit.kernel.dense.DensePanel;
import tensorlogit.kernel.dense.Kernel;

/** Packs chosen rows of blocks into new blocks. */
public final class RowCopier {
  /** Small, because a partition may give only a few rows. */
  private static final long BLOCK_BYTES = 1 << 20;

  private final BlockPacker packer;
  private int[] columns = new int[0];
  private double[] values = new double[0];

  public RowCopier(Kernel kernel, Consumer<Block> sink) {
    packer = new BlockPacker(BLOCK_BYTES, kernel, sink);
  }

  public void copy(Chunk chunk, int i, double weight) {
    Block block = chunk.block();
    if (columns.length < block.features) {
      columns = new int[block.features];
      values = new double[block.features];
    }
    BlockLayout layout = block.layout;
    DensePanel panel = chunk.panel();
    SparseRows rest = block.rest;
    int row = chunk.first() + i;
    int e = rest.isEmpty() ? 0 : rest.starts[row];
    int end = rest.isEmpty() ? 0 : rest.starts[row + 1];
    int count = 0;
    for (int a = 0; a < layout.width() || e < end; count++) {
      if (e == end || (a < layout.width() && layout.columns[a] < rest.columns[e])) {
        columns[count] = layout.columns[a];
        values[count] = block.panel[panel.start(a) + i] + layout.shifts[a];
        a++;
      } else {
        columns[count] = rest.columns[e];
        values[count] = rest.values == null ? 1 : rest.values[e];
        e++;
      }
    }
    packer.add(
        block.extras.labels[row],
        weight,
        block.features,
        count == block.features ? null : columns,
        values,
        count);
  }

  public void finish() {
    packer.finish();
  }
}
