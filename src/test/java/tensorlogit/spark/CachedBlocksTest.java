package tensorlogit.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.RDDBlockId;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.Rows;
import tensorlogit.testing.Tasks;

class CachedBlocksTest {
  private static final Columns COLUMNS = new Columns("label", "features", null);

  /** The partitions in the order of their merging, and how many merges the driver made. */
  record Order(List<Integer> partitions, int onDriver) implements Pass.Result<Order> {
    @Override
    public Order merge(Order other) {
      return new Order(
          Stream.concat(partitions.stream(), other.partitions.stream()).toList(),
          onDriver + other.onDriver + (TaskContext.get() == null ? 1 : 0));
    }
  }

  record OrderPass(long resultBytes) implements Pass<Order> {
    @Override
    public Order sum(Iterator<Block> blocks) {
      blocks.forEachRemaining(block -> {});
      return new Order(List.of(TaskContext.getPartitionId()), 0);
    }

    @Override
    public String description() {
      return "order";
    }
  }

  @Test
  void largeResultsMergeOnTheExecutorsInPartitionOrder() {
    Dataset<Row> data = Rows.random(new Random(1), 50, 2, 2, 0).frame(8);
    try (CachedBlocks blocks = new CachedBlocks(data, COLUMNS, "test", Kernel.AUTO, 1000, 3)) {
      List<Integer> all = IntStream.range(0, 8).boxed().toList();
      assertThat(blocks.run(new OrderPass(100))).isEqualTo(new Order(all, 7));
      assertThat(blocks.run(new OrderPass(20 << 20))).isEqualTo(new Order(all, 1));
    }
  }

  /** A result far larger than its pass says. */
  record Bulk(List<Integer> partitions, byte[] ballast) implements Pass.Result<Bulk> {
    @Override
    public Bulk merge(Bulk other) {
      return new Bulk(
          Stream.concat(partitions.stream(), other.partitions.stream()).toList(), ballast);
    }
  }

  record BulkPass(long resultBytes, String description) implements Pass<Bulk> {
    @Override
    public Bulk sum(Iterator<Block> blocks) {
      int partition = TaskContext.getPartitionId();
      return new Bulk(List.of(partition), new byte[partition % 2 == 0 ? 17 << 20 : 1]);
    }
  }

  @Test
  void resultsBeyondTheirShareAreFetchedInOrderAndRemoved() throws Exception {
    Dataset<Row> data = Rows.random(new Random(1), 50, 2, 2, 0).frame(4);
    try (CachedBlocks blocks = new CachedBlocks(data, COLUMNS, "test", Kernel.AUTO, 1000, 2);
        Tasks tasks = new Tasks()) {
      Bulk sum = blocks.run(new BulkPass(0, "bulk"));
      assertThat(sum.partitions()).containsExactly(0, 1, 2, 3);
      assertThat(sum.ballast().length).isEqualTo(17 << 20);
      assertThat(tasks.resultBytes()).isLessThan(1 << 20);
      Tasks.await(
          () ->
              Arrays.stream(SparkEnv.get().blockManager().master().getStorageStatus())
                  .allMatch(status -> status.diskUsed() < 17 << 20));
    }
  }

  @Test
  void aLostPartitionIsRecomputedAndMustBeTheSame() {
    loseAPartition("id % 7");
    assertThatExceptionOfType(InputChangedException.class)
        .isThrownBy(() -> loseAPartition("double(reflect('java.lang.System', 'nanoTime'))"));
  }

  private static void loseAPartition(String feature) {
    var context = LocalSpark.session().sparkContext();
    Dataset<Row> data =
        new VectorAssembler()
            .setInputCols(new String[] {"x"})
            .setOutputCol("features")
            .transform(
                LocalSpark.session()
                    .range(0, 20, 1, 2)
                    .selectExpr("id % 2 as label", feature + " as x"));
    try (CachedBlocks blocks = new CachedBlocks(data, COLUMNS, "test", Kernel.AUTO, 1000, 2)) {
      Order first = blocks.run(new OrderPass(1));
      int newest =
          JavaSparkContext.fromSparkContext(context).getPersistentRDDs().keySet().stream()
              .max(Integer::compare)
              .orElseThrow();
      SparkEnv.get().blockManager().removeBlock(new RDDBlockId(newest, 1), true);
      assertThat(blocks.run(new OrderPass(1))).isEqualTo(first);
    }
  }
}
