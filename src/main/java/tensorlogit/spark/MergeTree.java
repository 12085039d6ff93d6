package tensorlogit.spark;

import java.util.Iterator;
import java.util.List;
import org.apache.spark.Partitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Merges the partitions' results on the executors until few enough are left for the driver. Unlike
 * {@code treeAggregate}, it adds in a fixed order, so sums repeat to the bit.
 *
 * @param budget the bytes that the driver may receive for one pass
 * @param depth the levels wanted, the driver's own included
 */
record MergeTree(long budget, int depth) {
  /** Allowed for the metrics that Spark sends with each result, and counts against its limit. */
  private static final long TASK_BYTES = 4 << 10;

  boolean isNeeded(int partitions, long resultBytes) {
    return partitions > Math.max(2, budget / (resultBytes + TASK_BYTES));
  }

  /** {@code partials} has one encoded {@link Partial} a partition, and so has the result. */
  JavaRDD<byte[]> reduce(JavaRDD<byte[]> partials, long resultBytes) {
    int fanIn = (int) Math.max(2, Math.ceil(Math.pow(partials.getNumPartitions(), 1.0 / depth)));
    JavaRDD<byte[]> level = partials;
    while (isNeeded(level.getNumPartitions(), resultBytes)) {
      level =
          level
              .mapToPair(bytes -> new Tuple2<>(TaskContext.getPartitionId(), bytes))
              .repartitionAndSortWithinPartitions(new Neighbours(level.getNumPartitions(), fanIn))
              .values()
              .mapPartitions(group -> merged(group, resultBytes));
    }
    return level;
  }

  private static Iterator<byte[]> merged(Iterator<byte[]> group, long resultBytes) {
    return List.of(Bytes.of(Partial.sum(group), resultBytes)).iterator();
  }

  /** Sends each run of {@code fanIn} partitions to one. */
  private static final class Neighbours extends Partitioner {
    private static final long serialVersionUID = 1;

    private final int sources;
    private final int fanIn;

    Neighbours(int sources, int fanIn) {
      this.sources = sources;
      this.fanIn = fanIn;
    }

    @Override
    public int numPartitions() {
      return (sources + fanIn - 1) / fanIn;
    }

    @Override
    public int getPartition(Object source) {
      return (Integer) source / fanIn;
    }
  }
}
