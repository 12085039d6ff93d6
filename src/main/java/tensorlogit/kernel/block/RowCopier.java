package tensorlogit.kernel.block;

import java.util.function.Consumer;
import tensorlogit.kernel.dense.Kernel;

/** Packs chosen rows of blocks into new blocks. */
public final class RowCopier {
  /** Small, because a partition may give only a few rows. */
  private static final long BLOCK_BYTES = 1 << 20;

  private final BlockPacker packer;
  private final UnpackedRow row = new UnpackedRow();

  public RowCopier(Kernel kernel, Consumer<Block> sink) {
    packer = new BlockPacker(BLOCK_BYTES, kernel, sink);
  }

  public void copy(Chunk chunk, int i, double weight) {
    Block block = chunk.block();
    row.load(chunk, i);
    packer.add(
        block.extras.labels[chunk.first() + i],
        weight,
        block.extras.details(chunk.first() + i),
        block.features,
        row.count == block.features ? null : row.columns,
        row.values,
        row.count);
  }

  public void finish() {
    packer.finish();
  }
}
