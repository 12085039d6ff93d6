package tensorlogit.spark;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.SparkEnv;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.serializer.SerializerInstance;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/**
 * An RDD that a task unpacks only if it needs it.
 *
 * <p>The RDD holds the input's whole query plan, which Spark would serialise for every job and read
 * back in every task. Here a copy is broadcast once. But a checkpoint rewrites an RDD's ancestry,
 * and a task that follows the old one asks for shuffles that the scheduler has forgotten, which
 * makes Spark stop its context. So wherever the copy may be out of date, the RDD itself travels.
 */
final class Lineage<T> implements Serializable {
  private static final long serialVersionUID = 1;

  private final transient RDD<T> source;
  private final transient Map<RDD<?>, State> ancestors = new HashMap<>();
  private final Broadcast<byte[]> copy;

  /** Set only while this object is serialised, and then only if the copy will not do. */
  private @Nullable RDD<T> current;

  /** What can change in an RDD after it was made. */
  private record State(StorageLevel level, boolean marked, boolean checkpointed) {
    static State of(RDD<?> rdd) {
      return new State(
          rdd.getStorageLevel(),
          rdd.checkpointData().isDefined(),
          rdd.isCheckpointedAndMaterialized());
    }

    boolean holdsFor(RDD<?> rdd) {
      return marked == checkpointed && equals(of(rdd));
    }
  }

  Lineage(RDD<T> source) {
    this.source = source;
    settle(source);
    ByteBuffer buffer = serializer().serialize(source, tag());
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    copy = source.context().broadcast(bytes, Bytes.TAG);
  }

  /** Spark, too, settles the partitions and dependencies before it serialises an RDD. */
  private void settle(RDD<?> rdd) {
    if (ancestors.putIfAbsent(rdd, State.of(rdd)) == null) {
      rdd.partitions();
      Iterators.toList(rdd.dependencies()).forEach(parent -> settle(parent.rdd()));
    }
  }

  /** In a task. */
  RDD<T> unpack() {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    return Objects.requireNonNullElseGet(
        current, () -> serializer().deserialize(ByteBuffer.wrap(copy.value()), loader, tag()));
  }

  void release() {
    copy.destroy();
  }

  /** The scheduler calls this for each stage, under the lock that checkpoints take. */
  private synchronized void writeObject(ObjectOutputStream out) throws IOException {
    boolean valid = ancestors.entrySet().stream().allMatch(e -> e.getValue().holdsFor(e.getKey()));
    current = valid ? null : source;
    out.defaultWriteObject();
  }

  private ClassTag<RDD<T>> tag() {
    return ClassTag$.MODULE$.apply(RDD.class);
  }

  private static SerializerInstance serializer() {
    return SparkEnv.get().closureSerializer().newInstance();
  }
}
