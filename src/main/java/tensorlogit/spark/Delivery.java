package tensorlogit.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.BlockResult;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.StorageLevel;
import scala.Option;
import scala.runtime.AbstractFunction2;

/**
 * Brings one result of each partition to the driver, whatever their number and size. A result that
 * exceeds its share of {@code spark.driver.maxResultSize}, or Kryo's buffer, stays on its
 * executor's disk, and the driver fetches such results one at a time.
 */
final class Delivery implements AutoCloseable {
  /** What a task makes of its partition: never an empty array. */
  interface Work<T> extends Serializable {
    byte[] on(Iterator<T> partition);
  }

  /** An executor was lost between its task and the fetch. */
  static final class LostResultException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    LostResultException(int partition) {
      super("The result for partition " + partition + " was lost with its executor.");
    }
  }

  private final Resources resources;

  /** The id of no real RDD, under which the results wait. */
  private final int shelf;

  private boolean shelfMayBeUsed;

  Delivery(RDD<?> of, Resources resources) {
    this.resources = resources;
    shelf = of.context().newRddId();
  }

  /** Runs one job. Its results come in partition order, and must be read before closing. */
  <T> Iterator<byte[]> run(RDD<T> rdd, Work<T> work) {
    Task<T> task = new Task<>(work, shelf, resources.resultLimit(rdd.getNumPartitions()));
    shelfMayBeUsed = true;
    byte[][] received = (byte[][]) rdd.context().runJob(rdd, task, Bytes.TAG);
    List<byte[]> sent = List.of(received);
    // The scheduler keeps each job until its SQL execution ends, with its task and this array.
    Arrays.fill(received, new byte[0]);
    shelfMayBeUsed = sent.stream().anyMatch(bytes -> bytes.length == 0);
    return Iterators.map(
        IntStream.range(0, sent.size()).iterator(),
        p -> sent.get(p).length == 0 ? fetch(p) : sent.get(p));
  }

  private byte[] fetch(int partition) {
    Option<BlockResult> found =
        SparkEnv.get().blockManager().get(new RDDBlockId(shelf, partition), Bytes.TAG);
    if (found.isEmpty()) {
      throw new LostResultException(partition);
    }
    // Reading to the end releases the block's lock.
    return (byte[]) Iterators.toList(found.get().data().toList()).get(0);
  }

  @Override
  public void close() {
    SparkEnv running = SparkEnv.get();
    if (shelfMayBeUsed && running != null && !running.isStopped()) {
      Cancellation.shielded(() -> running.blockManager().master().removeRdd(shelf, false));
    }
  }

  /** A class and not a lambda, which Spark's closure cleaner would parse anew for every job. */
  private static final class Task<T>
      extends AbstractFunction2<TaskContext, scala.collection.Iterator<T>, byte[]>
      implements Serializable {
    private static final long serialVersionUID = 1;

    private final Work<T> work;
    private final int shelf;
    private final long limit;

    Task(Work<T> work, int shelf, long limit) {
      this.work = work;
      this.shelf = shelf;
      this.limit = limit;
    }

    @Override
    public byte[] apply(TaskContext task, scala.collection.Iterator<T> partition) {
      byte[] result = work.on(Iterators.toJava(partition));
      if (result.length <= limit) {
        return result;
      }
      RDDBlockId id = new RDDBlockId(shelf, task.partitionId());
      SparkEnv.get()
          .blockManager()
          .putSingle(id, result, StorageLevel.DISK_ONLY(), true, Bytes.TAG);
      return new byte[0];
    }
  }
}
