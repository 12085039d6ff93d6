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
import tensorlogit.kernel.sandwich.UnitScore;

/**
 * Brings the scores of each cluster to one executor, so that the driver never sees a cluster. They
 * are added in the order of their rows, and so repeat to the bit.
 */
final class ClusterShuffle {
  private ClusterShuffle() {}

  /** One encoded {@link Partial} of the meat for each partition. */
  static JavaRDD<byte[]> meat(JavaRDD<SerializableWritable<StoredBlock>> blocks, MeatPass pass) {
    return blocks
        .mapPartitionsToPair(
            stored ->
                keyed(
                    ClusterScores.combined(
                        pass.scores(Iterators.map(stored, StoredBlock::unwrap)))))
        .repartitionAndSortWithinPartitions(
            new ByCluster(blocks.getNumPartitions()), new KeyOrder())
        .mapPartitions(sorted -> List.of(sum(sorted, pass)).iterator());
  }

  /** A key is the cluster, the partition and the place in it. Kryo always knows such arrays. */
  private static Iterator<Tuple2<long[], byte[]>> keyed(Iterator<UnitScore> scores) {
    int partition = TaskContext.getPartitionId();
    long[] place = {0};
    return Iterators.map(
        scores,
        score -> new Tuple2<>(new long[] {score.cluster, partition, place[0]++}, score.toBytes()));
  }

  private static byte[] sum(Iterator<Tuple2<long[], byte[]>> sorted, MeatPass pass) {
    Iterator<UnitScore> scores =
        Iterators.map(sorted, pair -> UnitScore.of(pair._1()[0], pair._2()));
    return Bytes.of(
        new Partial<>(pass.gram(ClusterScores.totals(scores)), 0, 0), pass.resultBytes());
  }

  private record KeyOrder() implements Comparator<long[]>, Serializable {
    @Override
    public int compare(long[] one, long[] other) {
      return Arrays.compare(one, other);
    }
  }

  private static final class ByCluster extends Partitioner {
    private static final long serialVersionUID = 1;

    private final int partitions;

    ByCluster(int partitions) {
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
