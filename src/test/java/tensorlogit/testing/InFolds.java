package tensorlogit.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;

/** Rows of which the ith is in the fold i modulo the count. */
public record InFolds(Rows rows, int count) {

  public Rows heldOut(int fold) {
    return side(fold, true);
  }

  public Rows training(int fold) {
    return side(fold, false);
  }

  private Rows side(int fold, boolean inside) {
    return new Rows(
        IntStream.range(0, rows.size())
            .filter(i -> (i % count == fold) == inside)
            .mapToObj(rows.examples()::get)
            .toList());
  }

  public List<Block> blocks() {
    List<Block> blocks = new ArrayList<>();
    for (int fold = 0; fold < count; fold++) {
      for (Block block : heldOut(fold).blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES)) {
        blocks.add(block.inFold(fold));
      }
    }
    return blocks;
  }

  /** With the columns of {@link Rows#SCHEMA}, and fold. */
  public Dataset<Row> frame(int partitions) {
    SparkSession spark = LocalSpark.session();
    List<Row> all = new ArrayList<>();
    for (Rows.Example e : rows.examples()) {
      all.add(RowFactory.create(e.label(), e.weight(), e.features(), all.size() % count));
    }
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(all, partitions),
        Rows.SCHEMA.add("fold", "int"));
  }
}
