package tensorlogit.kernel;

import java.util.function.Consumer;

/** Packs chosen rows of blocks into new blocks. */
final class RowCopier {
  /** Small, because a partition may give only a few rows. */
  private static final long BLOCK_BYTES = 1 << 20;

  private final BlockPacker packer;
  private int[] columns = new int[0];
  private double[] values = new double[0];

  RowCopier(Kernel kernel, Consumer<Block> sink) {
    packer = new BlockPacker(BLOCK_BYTES, kernel, sink);
  }

  void copy(Chunk chunk, int i, double weight) {
    Block block = chunk.block();
    if (columns.length < block.features) {
      columns = new int[block.features];
      values = new double[block.features];
    }
    Layout layout = block.layout;
    Panel panel = chunk.panel();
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
        block.labels[row],
        weight,
        block.features,
        count == block.features ? null : columns,
        values,
        count);
  }

  void finish() {
    packer.finish();
  }
}
