package tensorlogit.spark;

import org.apache.spark.Dependency;
import org.apache.spark.OneToOneDependency;
import org.apache.spark.Partition;
import org.apache.spark.SerializableWritable;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.execution.AggregatingAccumulator;
import org.apache.spark.util.AccumulatorV2;
import org.apache.spark.util.TaskCompletionListener;
import scala.collection.immutable.List;
import scala.collection.immutable.List$;
import scala.reflect.ClassTag$;

/**
 * The same blocks as its source, but a task that finds them cached never reads the source's {@link
 * Lineage}. The scheduler still sees the dependency, so locality and recovery work as for any RDD.
 */
@SuppressWarnings({"unchecked", "rawtypes"}) // RDD's own signatures, as Java sees them.
final class BlocksRdd extends RDD<SerializableWritable<StoredBlock>> {
  private static final long serialVersionUID = 1;

  private final transient RDD<SerializableWritable<StoredBlock>> source;
  private final Lineage<SerializableWritable<StoredBlock>> lineage;
  private volatile boolean observed;

  BlocksRdd(RDD<SerializableWritable<StoredBlock>> source) {
    super(
        source.context(),
        dependencies(source),
        ClassTag$.MODULE$.apply(SerializableWritable.class));
    this.source = source;
    lineage = new Lineage<>(source);
  }

  private static <T> List<Dependency<?>> dependencies(RDD<T> source) {
    return List$.MODULE$.<Dependency<?>>empty().$colon$colon(new DriverOnly<>(source));
  }

  /** Notes that {@code Dataset.observe} has seen every row, and must not count one again. */
  void markObserved() {
    observed = true;
  }

  @Override
  public Partition[] getPartitions() {
    return source.partitions();
  }

  @Override
  public scala.collection.Iterator<SerializableWritable<StoredBlock>> compute(
      Partition partition, TaskContext task) {
    if (observed) {
      // Listeners run last to first, so this one follows those that record the observations.
      task.addTaskCompletionListener((TaskCompletionListener) BlocksRdd::forgetObservations);
    }
    return lineage.unpack().iterator(partition, task);
  }

  private static void forgetObservations(TaskContext task) {
    Iterators.toList(task.taskMetrics().accumulators()).stream()
        .filter(AggregatingAccumulator.class::isInstance)
        .forEach(AccumulatorV2::reset);
  }

  /** Frees the cached blocks and the lineage. */
  void release() {
    try {
      unpersist(false);
    } finally {
      lineage.release();
    }
  }

  /** A dependency whose parent stays behind when it is serialised. */
  private static final class DriverOnly<T> extends OneToOneDependency<T> {
    private static final long serialVersionUID = 1;

    private final transient RDD<T> parent;

    DriverOnly(RDD<T> parent) {
      super(null);
      this.parent = parent;
    }

    @Override
    public RDD<T> rdd() {
      return parent;
    }
  }
}
