package tensorlogit.spark;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Queue;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.BadRowException;
import tensorlogit.kernel.block.BadRowException.Part;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.RowDetails;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.fold.Dealer;
import tensorlogit.kernel.fold.FoldPacker;

/**
 * Turns a partition of Spark's internal rows into blocks, without building a vector object a row.
 *
 * @param label the label's place in a row; it is a double
 * @param features the vector's place
 * @param weight the weight's place, or -1 if there is none; it is a double
 * @param fold the same for a column of folds
 * @param details null if the rows have none
 */
record RowPacking(
    int label,
    int features,
    int weight,
    int fold,
    @Nullable DetailPlaces details,
    @Nullable Folding folding,
    long blockBytes,
    Kernel kernel)
    implements Serializable {

  /** A vector is stored as the struct (type, size, indices, values), with type 0 for sparse. */
  private static final int VECTOR_FIELDS = 4;

  /** Lazy, so that Spark can spill the blocks of a partition that does not fit in memory. */
  Iterator<Block> pack(Iterator<InternalRow> rows) {
    return new Reader(rows);
  }

  private final class Reader implements Iterator<Block> {
    private final Iterator<InternalRow> rows;
    private final Queue<Block> ready = new ArrayDeque<>();
    private final FoldPacker piles;
    private final @Nullable Dealer dealer;
    private final @Nullable TaskContext task = TaskContext.get();
    private int[] indexes = new int[0];
    private double[] values = new double[0];
    private boolean finished;

    Reader(Iterator<InternalRow> rows) {
      this.rows = rows;
      int count = folding == null ? 1 : folding.count();
      int partition = TaskContext.getPartitionId();
      dealer =
          folding == null || !folding.isDealt()
              ? null
              : new Dealer(count, folding.seed(), partition);
      piles =
          new FoldPacker(
              count, dealer == null ? 0 : partition * count, blockBytes, kernel, ready::add);
    }

    @Override
    public boolean hasNext() {
      while (ready.isEmpty() && !finished) {
        if (rows.hasNext()) {
          read(rows.next());
        } else {
          piles.finish();
          finished = true;
        }
        // Not every source looks, and a killed task must not go on to cache its blocks.
        if (task != null && task.isInterrupted()) {
          throw new TaskKilledException();
        }
      }
      return !ready.isEmpty();
    }

    @Override
    public Block next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return ready.remove();
    }

    private void read(InternalRow row) {
      double y = present(row, label, Part.LABEL).getDouble(label);
      double w = weight < 0 ? 1 : present(row, weight, Part.WEIGHT).getDouble(weight);
      InternalRow vector = present(row, features, Part.FEATURES).getStruct(features, VECTOR_FIELDS);
      ArrayData stored = vector.getArray(3);
      int count = stored.numElements();
      if (count > values.length) {
        values = new double[2 * count];
        indexes = new int[2 * count];
      }
      copyValues(stored, count);
      boolean sparse = vector.getByte(0) == 0;
      if (sparse) {
        ArrayData columns = vector.getArray(2);
        for (int e = 0; e < count; e++) {
          indexes[e] = columns.getInt(e);
        }
      }
      int size = sparse ? vector.getInt(1) : count;
      RowDetails more = details == null ? null : details.read(row, y);
      if (details != null && more != null && details.hasHalves()) {
        // Counts are dealt as three classes: all failures, all successes, and some of each.
        int kind = more.successes() == 0 ? 0 : more.failures() == 0 ? 1 : 2;
        piles
            .pile(pileOf(row, kind, w * more.trials(), more))
            .addHalves(w, more, size, sparse ? indexes : null, values, count);
      } else {
        piles
            .pile(pileOf(row, y, w, more))
            .add(y, w, more, size, sparse ? indexes : null, values, count);
      }
    }

    private int pileOf(InternalRow row, double y, double w, @Nullable RowDetails more) {
      if (folding != null && folding.clusters() != null && more != null) {
        return folding.clusters().foldOf(more.cluster());
      }
      if (dealer != null) {
        // A row of weight 0 is only checked, and must not take another's turn.
        return w == 0 ? 0 : dealer.next((int) y);
      }
      return folding == null ? 0 : folding.named(row.isNullAt(fold) ? null : row.getDouble(fold));
    }

    private void copyValues(ArrayData stored, int count) {
      if (count > 32 && stored instanceof UnsafeArrayData packed) {
        long from = packed.getBaseOffset() + UnsafeArrayData.calculateHeaderPortionInBytes(count);
        Platform.copyMemory(
            packed.getBaseObject(), from, values, Platform.DOUBLE_ARRAY_OFFSET, 8L * count);
      } else {
        for (int e = 0; e < count; e++) {
          values[e] = stored.getDouble(e);
        }
      }
    }
  }

  static InternalRow present(InternalRow row, int place, Part part) {
    if (row.isNullAt(place)) {
      throw new BadRowException(part, "holds a null");
    }
    return row;
  }
}
