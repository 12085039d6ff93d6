package tensorlogit.kernel.block;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.dense.DensePanel;

/**
 * Keeps some columns of blocks, and numbers them from 0 in their old order. It travels with every
 * pass, in about a byte a column, and is unpacked only for a block that has not met it yet.
 */
public final class Renumbering implements BlockRewrite {
  private static final long serialVersionUID = 1;

  private final long key = Memo.newKey();
  private final int features;
  private final int kept;

  /** The gaps between the kept columns, seven bits to a byte. */
  private final byte[] gaps;

  private transient @Nullable ColumnSlots slots;

  /** {@code columns} are ascending, and below {@code features}. */
  public Renumbering(int features, int[] columns) {
    this.features = features;
    kept = columns.length;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(kept);
    for (int a = 0; a < kept; a++) {
      int gap = columns[a] - (a == 0 ? 0 : columns[a - 1]);
      for (; gap > 127; gap >>>= 7) {
        bytes.write(gap | 128);
      }
      bytes.write(gap);
    }
    gaps = bytes.toByteArray();
  }

  private synchronized ColumnSlots slots() {
    if (slots == null) {
      slots = new ColumnSlots(features);
      int column = 0;
      int shift = 0;
      for (byte part : gaps) {
        column += (part & 127) << shift;
        shift = part < 0 ? shift + 7 : 0;
        if (part >= 0) {
          slots.add(column);
        }
      }
    }
    return slots;
  }

  /** The block with the kept columns alone. It shares every array that needs no change. */
  public Block of(Block block) {
    Block known = block.renumbered().get(key);
    if (known == null) {
      known = derive(block, slots());
      block.renumbered().put(key, known);
    }
    return known;
  }

  @Override
  public Iterator<Block> of(Iterator<Block> blocks) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return blocks.hasNext();
      }

      @Override
      public Block next() {
        return of(blocks.next());
      }
    };
  }

  private Block derive(Block block, ColumnSlots places) {
    BlockLayout old = block.layout;
    int[] stay =
        IntStream.range(0, old.width()).filter(a -> places.find(old.columns[a]) >= 0).toArray();
    return new Block(
            kept,
            new BlockLayout(
                Arrays.stream(stay).map(a -> places.find(old.columns[a])).toArray(),
                Arrays.stream(stay).mapToDouble(a -> old.shifts[a]).toArray()),
            block.chunkStarts,
            block.extras,
            stay.length == old.width() ? block.panel : panel(block, stay),
            block.rest.isEmpty() ? block.rest : rest(block.rest, places),
            block.fingerprint())
        .inFold(block.fold());
  }

  private static PanelCells panel(Block block, int[] stay) {
    double[] panel = new double[block.rows() * stay.length];
    int next = 0;
    for (int index = 0; index < block.chunks(); index++) {
      Chunk chunk = Chunk.of(block, index);
      DensePanel whole = chunk.panel();
      for (int a : stay) {
        System.arraycopy(whole.values(), whole.start(a), panel, next, chunk.rows());
        next += chunk.rows();
      }
    }
    return PanelCells.of(panel, panel.length);
  }

  private static SparseRows rest(SparseRows old, ColumnSlots places) {
    int[] columns = new int[old.columns.length];
    int dropped = 0;
    for (int e = 0; e < columns.length; e++) {
      columns[e] = places.find(old.columns[e]);
      dropped += columns[e] >>> 31;
    }
    if (dropped == 0) {
      return new SparseRows(old.starts, columns, old.values);
    }
    int count = columns.length - dropped;
    int[] starts = new int[old.starts.length];
    double[] source = old.values;
    double[] values = new double[source == null ? 0 : count + 1];
    int next = 0;
    for (int row = 1, e = 0; row < starts.length; row++) {
      // Without a branch, since whether an entry stays is a coin toss.
      for (int end = old.starts[row]; e < end; e++) {
        int place = columns[e];
        columns[next] = place;
        if (source != null) {
          values[next] = source[e];
        }
        next += ~place >>> 31;
      }
      starts[row] = next;
    }
    return new SparseRows(
        starts,
        Arrays.copyOf(columns, count),
        source == null ? null : Arrays.copyOf(values, count));
  }
}
