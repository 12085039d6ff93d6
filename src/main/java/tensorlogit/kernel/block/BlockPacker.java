package tensorlogit.kernel.block;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.dense.Kernel;

/** Validates rows and packs them into blocks. Rows of weight 0 are checked, then left out. */
public final class BlockPacker {
  /**
   * Just under 4 MiB. On heaps up to 8 GB the G1 collector gives such an array whole regions of its
   * own, and never copies it.
   */
  public static final long DEFAULT_BLOCK_BYTES = (4 << 20) - 64;

  private final long maxBytes;
  private final boolean sparseOnly;
  private final Consumer<Block> sink;
  private final StagedRows staged = new StagedRows();
  private @Nullable BlockBuilder builder;

  /** {@code sink} receives each block as it fills. */
  public BlockPacker(long maxBytes, Kernel kernel, Consumer<Block> sink) {
    this.maxBytes = maxBytes;
    this.sparseOnly = kernel == Kernel.SPARSE;
    this.sink = sink;
  }

  /**
   * Adds a row, copying the first {@code count} entries of the arrays.
   *
   * @param size the vector's size
   * @param indexes the columns of {@code values}, ascending; null for a dense vector
   * @throws BadRowException if the row is invalid
   */
  public void add(
      double label, double weight, int size, int @Nullable [] indexes, double[] values, int count) {
    staged.add(label, weight, size, indexes, values, count);
    if (staged.rows == Block.CHUNK_ROWS || 8L * staged.entries() >= maxBytes) {
      layOut();
    }
  }

  /** Hands over the last block. */
  public void finish() {
    if (staged.rows > 0) {
      layOut();
    }
    if (builder != null && !builder.isEmpty()) {
      sink.accept(builder.build());
    }
  }

  private void layOut() {
    if (builder == null) {
      builder = new BlockBuilder(staged.features, maxBytes, sparseOnly);
    }
    if (!builder.hasRoomFor(staged)) {
      sink.accept(builder.build());
    }
    builder.append(staged);
    staged.clear();
  }
}
