package tensorlogit.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.apache.spark.SerializableWritable;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkException;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Option;
import tensorlogit.kernel.block.BadRowException;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sandwich.MeatPass;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.kernel.sweep.DriverRows;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.linalg.Interruption;

/**
 * A data set packed into cached blocks, which spill to disk. The first pass fills the cache. Each
 * is one Spark job, unless the blocks may be and are {@link DriverRows}. Closing frees them.
 */
public final class CachedBlocks implements PassRunner, AutoCloseable {
  private final SparkContext context;
  private final Resources resources;
  private final Columns columns;
  private final String name;
  private final QueryExecution query;
  private final RowPacking packing;
  private final PassJobs jobs;
  private @Nullable RDD<SerializableWritable<StoredBlock>> packed;
  private @Nullable BlocksRdd blocks;
  private @Nullable Contents contents;
  private @Nullable Cancellation cancellation;
  private boolean readOnce;
  private long driverBytes;
  private boolean triedDriver;
  private @Nullable DriverRows onDriver;

  /** What the first pass found in the cache. */
  private record Contents(long fingerprint, long bytes) {}

  /** Without folds. */
  public CachedBlocks(
      Dataset<?> data, Columns columns, String name, Kernel kernel, long blockBytes, int depth) {
    this(data, columns, null, name, kernel, blockBytes, depth);
  }

  /**
   * Plans the packing; no job runs yet.
   *
   * @param folding null if the rows have no folds
   * @param name what Spark's UI calls the fit
   * @param depth the levels of the merge tree, where one is needed
   */
  public CachedBlocks(
      Dataset<?> data,
      Columns columns,
      @Nullable Folding folding,
      String name,
      Kernel kernel,
      long blockBytes,
      int depth) {
    this.context = data.sparkSession().sparkContext();
    this.columns = columns;
    this.name = name;
    resources = Resources.of(context);
    jobs = new PassJobs(context, resources, name, depth);
    List<Column> read = new ArrayList<>();
    read.add(functions.col(columns.label()).cast(DataTypes.DoubleType));
    read.add(functions.col(columns.features()));
    int weight = number(columns.weight(), read);
    int fold = number(folding == null ? null : folding.column(), read);
    packing =
        new RowPacking(
            0, 1, weight, fold, DetailPlaces.of(data, columns, read), folding, blockBytes, kernel);
    query = data.select(read.toArray(Column[]::new)).queryExecution();
  }

  /** Adds a column of numbers to those that are read, and returns its place; -1 for none. */
  static int number(@Nullable String column, List<Column> read) {
    if (column == null) {
      return -1;
    }
    read.add(functions.col(column).cast(DataTypes.DoubleType));
    return read.size() - 1;
  }

  /**
   * Runs all the work on these blocks as one action of Spark SQL, which its UI and listeners see,
   * and which ends soon after it is cancelled or interrupted.
   */
  public <T> T execute(Supplier<T> work) {
    Cancellation watch = new Cancellation(context);
    cancellation = watch;
    return SQLExecution.withNewExecutionId(
        query, Option.apply("fit"), () -> watch.around(name, work));
  }

  /** From now on, passes may run on the driver if the blocks have at most so many bytes. */
  public void allowOnDriver(long bytes) {
    driverBytes = bytes;
  }

  /** Whether the driver holds the blocks, and runs the passes. */
  public boolean isOnDriver() {
    return onDriver != null;
  }

  /** The Spark jobs run so far. */
  public int jobs() {
    return jobs.count() + (cancellation == null ? 0 : cancellation.jobs());
  }

  @Override
  public Budget budget() {
    return resources.budget(contents == null ? Long.MAX_VALUE : contents.bytes());
  }

  /**
   * Runs one job at most, once the driver has the blocks or is not to have them.
   *
   * @throws IllegalArgumentException if a row is invalid
   * @throws InputChangedException if the rows are not those of the passes before
   */
  @Override
  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    Interruption.check();
    BlocksRdd rows = blocks();
    if (rows.getNumPartitions() == 0) {
      return pass.sum(List.<Block>of().iterator());
    }
    if (contents != null && !triedDriver) {
      triedDriver = true;
      moveToDriver(rows, contents.bytes());
    }
    return onDriver != null && resources.suitsDriver(pass.resultBytes())
        ? onDriver.run(pass)
        : admitted(rows, explainingFailure(rows, pass));
  }

  /** Runs the pass with each cluster as a unit, in one job with a shuffle. */
  public MeatPass.Meat byCluster(MeatPass pass) {
    BlocksRdd rows = blocks();
    Partial<MeatPass.Meat> total = explainingFailure(rows, () -> jobs.byCluster(rows, pass));
    // The shuffle has lost the rows' fingerprint, which would show that they had changed.
    admitted(rows, explainingFailure(rows, new EmptyPass()));
    return total.result();
  }

  private void moveToDriver(BlocksRdd rows, long bytes) {
    if (bytes == 0
        || bytes > Math.min(driverBytes, budget().driver() / 2)
        || !resources.suitsDriver(bytes)
        || packing.kernel().find().isEmpty()) {
      return;
    }
    Fetch fetch = new Fetch(packing.kernel());
    Optional<Partial<Fetch.Fetched>> atHand =
        resources.local() ? fetch.fromCache(rows) : Optional.empty();
    Fetch.Fetched fetched = admitted(rows, atHand.orElseGet(() -> explainingFailure(rows, fetch)));
    if (fetch.driverMatches(fetched)) {
      onDriver = new DriverRows(fetched.partitions(), budget());
    }
  }

  /** The result, if it is from the rows of the passes before. */
  private <R extends Pass.Result<R>> R admitted(BlocksRdd rows, Partial<R> total) {
    Interruption.check();
    readOnce = true;
    rows.markObserved();
    if (contents == null) {
      contents = new Contents(total.fingerprint(), total.bytes());
    } else if (contents.fingerprint() != total.fingerprint()) {
      throw changed(null);
    }
    return total.result();
  }

  /** Not before the first pass, because adaptive planning runs the query's earlier stages. */
  private BlocksRdd blocks() {
    if (packed == null) {
      RowPacking packer = packing;
      packed =
          Gathering.rows(query, resources)
              .toJavaRDD()
              .mapPartitions(rows -> Iterators.map(packer.pack(rows), StoredBlock::wrap))
              .rdd();
    }
    if (blocks == null) {
      blocks = new BlocksRdd(packed);
      blocks.setName(name + ": packed rows").persist(StorageLevel.MEMORY_AND_DISK());
      if (readOnce) {
        blocks.markObserved();
      }
    }
    return blocks;
  }

  /**
   * Drops all blocks, and not only the changed ones. If rows have moved between partitions, old and
   * new blocks together would hold some rows twice and lack others.
   */
  private InputChangedException changed(@Nullable Throwable cause) {
    close();
    return new InputChangedException(cause);
  }

  private <R extends Pass.Result<R>> Partial<R> explainingFailure(BlocksRdd rows, Pass<R> pass) {
    return explainingFailure(rows, () -> jobs.sum(rows, pass));
  }

  private <T> T explainingFailure(BlocksRdd rows, Supplier<T> job) {
    try {
      return job.get();
    } catch (Exception e) {
      // Spark's checked exception arrives undeclared, wrapped around what the task threw.
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof BadRowException fault) {
          throw new IllegalArgumentException(columns.explain(fault), e);
        }
        if (cause instanceof Kernel.UnavailableException
            || cause instanceof Folding.BadFoldException) {
          throw new IllegalArgumentException(cause.getMessage(), e);
        }
      }
      if (isDueToChange(rows, e)) {
        throw changed(e);
      }
      throw e;
    }
  }

  private boolean isDueToChange(BlocksRdd rows, Exception failure) {
    // Spark gives up a half-done job when a shuffle that it had to repeat may have changed.
    if (String.valueOf(failure.getMessage()).contains("stage with indeterminate output")) {
      return true;
    }
    // A pass may break on rows that it was not made for, such as those of a new class.
    Throwable thrown = failure instanceof SparkException ? failure.getCause() : failure;
    Contents before = contents;
    return before != null
        && thrown instanceof RuntimeException
        && !(thrown instanceof CancellationException)
        && !context.isStopped()
        && jobs.sum(rows, new EmptyPass()).fingerprint() != before.fingerprint();
  }

  @Override
  public void close() {
    BlocksRdd held = blocks;
    blocks = null;
    contents = null;
    triedDriver = false;
    onDriver = null;
    if (held != null && !context.isStopped()) {
      Cancellation.shielded(held::release);
    }
  }
}
