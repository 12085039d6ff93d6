package tensorlogit.spark;

import java.util.Iterator;
import org.apache.spark.SerializableWritable;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.sweep.Pass;

/**
 * Runs a pass on one partition. Closing it, on the driver, frees the pass, though Spark keeps the
 * task.
 */
final class PassTask implements Delivery.Work<SerializableWritable<StoredBlock>>, AutoCloseable {
  private static final long serialVersionUID = 1;

  /** Spark warns of tasks above 1,000 KiB, and frees them only at a garbage collection. */
  private static final int INLINE_BYTES = 512 << 10;

  private final transient SparkContext context;

  /** The encoded pass: inside the task if it is small, and else broadcast. */
  private byte[] inline;

  private final @Nullable Broadcast<byte[]> broadcast;

  PassTask(SparkContext context, Pass<?> pass) {
    this.context = context;
    byte[] encoded = Bytes.of(pass, 0);
    broadcast = encoded.length > INLINE_BYTES ? context.broadcast(encoded, Bytes.TAG) : null;
    inline = broadcast == null ? encoded : new byte[0];
  }

  @Override
  public byte[] on(Iterator<SerializableWritable<StoredBlock>> blocks) {
    Pass<?> pass = (Pass<?>) Bytes.read(broadcast == null ? inline : broadcast.value());
    return Bytes.of(
        Partial.of(pass, Iterators.map(blocks, StoredBlock::unwrap)), pass.resultBytes());
  }

  @Override
  public void close() {
    inline = new byte[0];
    if (broadcast != null && !context.isStopped()) {
      Cancellation.shielded(broadcast::destroy);
    }
  }
}
