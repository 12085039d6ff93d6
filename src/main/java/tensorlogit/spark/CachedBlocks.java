package tensorlogit.spark;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.functions;
import org.apache.spark.storage.StorageLevel;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;
import tensorlogit.kernel.block.BadRowException;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;

/**
 * A data set packed into cached blocks, which spill to disk. Each pass is one Spark job, and the
 * first one fills the cache. Closing frees it.
 */
public final class CachedBlocks implements PassRunner, AutoCloseable {
  private static final ClassTag<byte[]> BYTES = ClassTag$.MODULE$.apply(byte[].class);
  private static final String DESCRIPTION = "spark.job.description";

  /** What the driver receives for one pass, unless {@code spark.driver.maxResultSize} is lower. */
  private static final long RESULT_BUDGET = 64 << 20;

  /** Spark warns of tasks above 1,000 KiB, and frees them only at a garbage collection. */
  private static final int INLINE_BYTES = 512 << 10;

  private final SparkContext context;
  private final Columns columns;
  private final String name;
  private final BlocksRdd blocks;
  private final MergeTree tree;
  private OptionalLong fingerprint = OptionalLong.empty();
  private int jobs;

  /**
   * Plans the packing; no job runs yet.
   *
   * @param name what Spark's UI calls the fit
   * @param depth the levels of the merge tree, where one is needed
   */
  public CachedBlocks(
      Dataset<?> data, Columns columns, String name, Kernel kernel, long blockBytes, int depth) {
    this.context = data.sparkSession().sparkContext();
    this.columns = columns;
    this.name = name;
    long allowed = context.getConf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
    tree = new MergeTree(allowed > 0 ? Math.min(RESULT_BUDGET, allowed / 2) : RESULT_BUDGET, depth);
    String weight = columns.weight();
    Column[] read = {
      functions.col(columns.label()).cast("double"),
      functions.col(columns.features()),
      weight == null ? functions.lit(1.0) : functions.col(weight).cast("double")
    };
    RowPacking packing = new RowPacking(0, 1, weight == null ? -1 : 2, blockBytes, kernel);
    JavaRDD<Block> packed =
        data.select(Arrays.copyOf(read, weight == null ? 2 : 3))
            .queryExecution()
            .toRdd()
            .toJavaRDD()
            .mapPartitions(packing::pack);
    blocks = new BlocksRdd(packed.rdd());
    blocks.setName(name + ": packed rows").persist(StorageLevel.MEMORY_AND_DISK());
  }

  /** The Spark jobs run so far. */
  public int jobs() {
    return jobs;
  }

  @Override
  public long resultBudget() {
    return tree.budget();
  }

  /**
   * Runs one job.
   *
   * @throws IllegalArgumentException if a row is invalid
   * @throws IllegalStateException if the rows are not those of the first pass
   */
  @Override
  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    if (blocks.getNumPartitions() == 0) {
      return pass.sum(List.<Block>of().iterator());
    }
    String outer = context.getLocalProperty(DESCRIPTION);
    String own = "%s, job %s: %s".formatted(name, ++jobs, pass.description());
    context.setLocalProperty(DESCRIPTION, outer == null ? own : outer + " - " + own);
    try {
      Partial<R> total = Partial.sum(collect(pass).iterator());
      checkUnchanged(total.fingerprint());
      return total.result();
    } catch (Exception e) {
      // Spark's checked exception arrives undeclared, wrapped around what the task threw.
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof BadRowException fault) {
          throw new IllegalArgumentException(columns.explain(fault), e);
        }
        if (cause instanceof Kernel.UnavailableException) {
          throw new IllegalArgumentException(cause.getMessage(), e);
        }
      }
      throw e;
    } finally {
      context.setLocalProperty(DESCRIPTION, outer);
    }
  }

  /** The encoded partial results, in partition order. */
  private List<byte[]> collect(Pass<?> pass) {
    byte[] encoded = Bytes.of(pass, 0);
    Broadcast<byte[]> broadcast =
        encoded.length > INLINE_BYTES ? context.broadcast(encoded, BYTES) : null;
    try {
      PassTask task = new PassTask(broadcast == null ? encoded : new byte[0], broadcast);
      if (!tree.isNeeded(blocks.getNumPartitions(), pass.resultBytes())) {
        return Arrays.asList((byte[][]) context.runJob(blocks, task, BYTES));
      }
      JavaRDD<byte[]> merged =
          tree.reduce(
              blocks.toJavaRDD().mapPartitions(part -> List.of(task.run(part)).iterator()),
              pass.resultBytes());
      try {
        return merged.collect();
      } finally {
        merged.rdd().cleanShuffleDependencies(false);
      }
    } finally {
      if (broadcast != null) {
        broadcast.destroy();
      }
    }
  }

  private void checkUnchanged(long found) {
    if (fingerprint.orElse(found) != found) {
      throw new IllegalStateException(
          "The input changed during the fit: Spark recomputed a lost partition and got different"
              + " rows. Make the input repeatable, by writing it to storage or with checkpoint(),"
              + " and fit again.");
    }
    fingerprint = OptionalLong.of(found);
  }

  @Override
  public void close() {
    if (!context.isStopped()) {
      blocks.release();
    }
  }
}
