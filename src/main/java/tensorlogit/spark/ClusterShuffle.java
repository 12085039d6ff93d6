package tensorlogit.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.Partitioner;
import org.apache.spark.SerializableWritable;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;
import tensorlogit.kernel.sandwich.ClusterScores;
import tensorlogit.kernel.sandwich.MeatPass;

/**
 * Brings the scores of each cluster to one executor, so that the driver never sees a cluster. They
 * are added in the order of their rows, and so repeat to the bit.
 */
final class ClusterShuffle {
  /** A task that adds up clusters holds one bucket of them at a time. */
  private static final int BUCKETS_PER_TASK = 32;

  private ClusterShuffle() {}

  /** One encoded {@link Partial} of the meat for each partition. */
  static JavaRDD<byte[]> meat(JavaRDD<SerializableWritable<StoredBlock>> blocks, MeatPass pass) {
    int tasks = blocks.getNumPartitions();
    return blocks
        .mapPartitionsToPair(
            stored ->
                keyed(
                    ClusterScores.batches(
                        pass.scores(Iterators.map(stored, StoredBlock::unwrap)),
                        BUCKETS_PER_TASK * tasks)))
        .repartitionAndSortWithinPartitions(new ByBucket(tasks), new KeyOrder())
        .mapPartitions(sorted -> List.of(sum(sorted, pass)).iterator());
  }

  /** A key is the bucket, the partition and the place in it. Kryo always knows such arrays. */
  private static Iterator<Tuple2<long[], byte[]>> keyed(Iterator<ClusterScores.Batch> batches) {
    int partition = TaskContext.getPartitionId();
    long[] place = {0};
    return Iterators.map(
        batches,
        batch -> new Tuple2<>(new long[] {batch.bucket(), partition, place[0]++}, batch.sums()));
  }

  private static byte[] sum(Iterator<Tuple2<long[], byte[]>> sorted, MeatPass pass) {
    Iterator<ClusterScores.Batch> batches =
        Iterators.map(sorted, pair -> new ClusterScores.Batch((int) pair._1()[0], pair._2()));
    return Bytes.of(
        new Partial<>(pass.gram(ClusterScores.totals(batches)), 0, 0), pass.resultBytes());
  }

  private record KeyOrder() implements Comparator<long[]>, Serializable {
    @Override
    public int compare(long[] one, long[] other) {
      return Arrays.compare(one, other);
    }
  }

  private static final class ByBucket extends Partitioner {
    private static final long serialVersionUID = 1;

    private final int partitions;

    ByBucket(int partitions) {
      this.partitions = partitions;
    }

    @Override
    public int numPartitions() {
      return partitions;
    }

    @Override
    public int getPartition(Object key) {
      return Math.floorMod(((long[]) key)[0], partitions);
    }
  }
}
