package tensorlogit.spark;

import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import org.apache.spark.Dependency;
import org.apache.spark.OneToOneDependency;
import org.apache.spark.Partition;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.serializer.SerializerInstance;
import scala.collection.immutable.List;
import scala.collection.immutable.List$;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;
import tensorlogit.kernel.block.Block;

/**
 * The same blocks as its source, but a task does not carry the source's lineage.
 *
 * <p>That lineage holds the input's whole query plan, which Spark would serialise for every job and
 * read back in every task, though only a task that finds no cached blocks needs it. Here it is
 * broadcast once, and read only then. The scheduler still sees the dependency, so locality and
 * recovery work as for any RDD.
 */
@SuppressWarnings({"unchecked", "rawtypes"}) // RDD's own signatures, as Java sees them.
final class BlocksRdd extends RDD<Block> {
  private static final long serialVersionUID = 1;
  private static final ClassTag<RDD<Block>> SOURCE = ClassTag$.MODULE$.apply(RDD.class);

  private final transient RDD<Block> source;
  private final Broadcast<byte[]> lineage;

  BlocksRdd(RDD<Block> source) {
    super(source.context(), dependencies(source), ClassTag$.MODULE$.apply(Block.class));
    this.source = source;
    // Spark, too, settles the partitions and dependencies before it serialises an RDD.
    settle(source, new HashSet<>());
    ByteBuffer buffer = serializer().serialize(source, SOURCE);
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    lineage = source.context().broadcast(bytes, ClassTag$.MODULE$.apply(byte[].class));
  }

  private static List<Dependency<?>> dependencies(RDD<Block> source) {
    return List$.MODULE$.<Dependency<?>>empty().$colon$colon(new DriverOnly(source));
  }

  private static void settle(RDD<?> rdd, Set<Integer> seen) {
    if (seen.add(rdd.id())) {
      rdd.partitions();
      Iterators.toJava(rdd.dependencies().iterator())
          .forEachRemaining(parent -> settle(parent.rdd(), seen));
    }
  }

  private static SerializerInstance serializer() {
    return SparkEnv.get().closureSerializer().newInstance();
  }

  @Override
  public Partition[] getPartitions() {
    return source.partitions();
  }

  @Override
  public scala.collection.Iterator<Block> compute(Partition partition, TaskContext task) {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    return serializer()
        .deserialize(ByteBuffer.wrap(lineage.value()), loader, SOURCE)
        .iterator(partition, task);
  }

  /** Frees the cached blocks and the lineage. */
  void release() {
    try {
      unpersist(false);
    } finally {
      lineage.destroy();
    }
  }

  /** A dependency whose parent stays behind when it is serialised. */
  private static final class DriverOnly extends OneToOneDependency<Block> {
    private static final long serialVersionUID = 1;

    private final transient RDD<Block> parent;

    DriverOnly(RDD<Block> parent) {
      super(null);
      this.parent = parent;
    }

    @Override
    public RDD<Block> rdd() {
      return parent;
    }
  }
}
