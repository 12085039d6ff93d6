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
  private final Lane plain = new Lane();

  /**
   * Wide rows that hold a value other than 1. A few colliding hashes would else make every block
   * store its values, which triples its size.
   */
  private final Lane valued = new Lane();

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
    add(label, weight, null, size, indexes, values, count);
  }

  /** The same for a row with details. Either all rows of a packer have them, or none has. */
  public void add(
      double label,
      double weight,
      @Nullable RowDetails details,
      int size,
      int @Nullable [] indexes,
      double[] values,
      int count) {
    boolean apart = size > Limits.HESSIAN && !BlockBuilder.allOnes(values, count);
    StagedRows other = (apart ? plain : valued).staged;
    if (other.features >= 0 && other.features != size) {
      throw BadRowException.unequalSizes(other.features, size);
    }
    Lane lane = apart ? valued : plain;
    lane.staged.add(label, weight, size, indexes, values, count);
    if (details != null && weight != 0) {
      lane.staged.describeLast(details);
    }
    if (lane.staged.rows == Block.CHUNK_ROWS || 8L * lane.staged.entries() >= maxBytes) {
      lane.layOut();
    }
  }

  /** Adds a count or a share, as its successes and its failures. */
  public void addHalves(
      double weight,
      RowDetails details,
      int size,
      int @Nullable [] indexes,
      double[] values,
      int count) {
    StagedRows.checkWeight(weight);
    add(1, weight * details.successes(), details, size, indexes, values, count);
    add(0, weight * details.failures(), details, size, indexes, values, count);
  }

  /** Hands over the last blocks. */
  public void finish() {
    plain.finish();
    valued.finish();
  }

  /** Rows that share blocks. */
  private final class Lane {
    final StagedRows staged = new StagedRows();
    private @Nullable BlockBuilder builder;

    void finish() {
      if (staged.rows > 0) {
        layOut();
      }
      if (builder != null && !builder.isEmpty()) {
        sink.accept(builder.build());
      }
    }

    void layOut() {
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
}
