package tensorlogit.spark;

import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.TaskContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.runtime.AbstractFunction2;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Pass;

/**
 * Runs a pass on one partition. A class and not a lambda, which Spark's closure cleaner would parse
 * anew for every job.
 */
final class PassTask
    extends AbstractFunction2<TaskContext, scala.collection.Iterator<Block>, byte[]>
    implements Serializable {
  private static final long serialVersionUID = 1;

  /** The encoded pass: inside the task if it is small, and else broadcast. */
  private final byte[] inline;

  private final @Nullable Broadcast<byte[]> broadcast;

  PassTask(byte[] inline, @Nullable Broadcast<byte[]> broadcast) {
    this.inline = inline;
    this.broadcast = broadcast;
  }

  @Override
  public byte[] apply(TaskContext context, scala.collection.Iterator<Block> blocks) {
    return run(Iterators.toJava(blocks));
  }

  byte[] run(Iterator<Block> blocks) {
    Pass<?> pass = (Pass<?>) Bytes.read(broadcast == null ? inline : broadcast.value());
    return Bytes.of(Partial.of(pass, blocks), pass.resultBytes());
  }
}
