package tensorlogit.kernel.fold;

import java.util.Arrays;
import java.util.function.Consumer;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;

/**
 * Packs each pile of a partition into blocks of its own, so that a fold costs no byte a row. A
 * {@link FoldTable} turns the blocks' tags into folds.
 */
public final class FoldPacker {
  /** Every pile has an open block. Together they take no more memory than so many whole ones. */
  private static final int OPEN_BLOCKS = 8;

  private final BlockPacker[] packers;

  /** The piles' tags count from {@code firstTag}. */
  public FoldPacker(int piles, int firstTag, long blockBytes, Kernel kernel, Consumer<Block> sink) {
    long bytes = Math.max(1, blockBytes * OPEN_BLOCKS / Math.max(OPEN_BLOCKS, piles));
    packers = new BlockPacker[piles];
    Arrays.setAll(
        packers,
        pile ->
            new BlockPacker(bytes, kernel, block -> sink.accept(block.inFold(firstTag + pile))));
  }

  public BlockPacker pile(int index) {
    return packers[index];
  }

  /** Hands over the last blocks. */
  public void finish() {
    for (BlockPacker packer : packers) {
      packer.finish();
    }
  }
}
