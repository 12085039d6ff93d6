package tensorlogit.spark;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.linalg.Interruption;

/**
 * The cores and the memory of a Spark application. They come from its settings wherever those tell,
 * and not from what is free just now, so that a fit makes the same choices every time.
 *
 * @param running how many tasks can run on the executors that are there now
 * @param executors how many those are
 * @param driverHeap in bytes
 */
record Resources(
    SparkConf conf, boolean local, IntSupplier running, IntSupplier executors, long driverHeap) {

  /** What the driver receives for one pass, unless {@code spark.driver.maxResultSize} is lower. */
  private static final long RESULT_BUDGET = 64 << 20;

  /** The heap that Spark sets aside for itself in every JVM. */
  private static final long RESERVED = 300 << 20;

  /** Assumed of a cluster that may grow without limit, or has no executor yet. */
  private static final int UNKNOWN_SLOTS = 256;

  /** Above this, a cluster's cores do more for a pass than the jobs cost. */
  private static final long SMALL_ON_A_CLUSTER = 8 << 20;

  private static final int MOST_SECONDS_FOR_EXECUTORS = 30;

  static Resources of(SparkContext context) {
    return new Resources(
        context.getConf(),
        context.isLocal(),
        () ->
            context.maxNumConcurrentTasks(
                context.resourceProfileManager().defaultResourceProfile()),
        () -> context.getExecutorIds().size(),
        Runtime.getRuntime().maxMemory());
  }

  /** How many tasks can run at once, when all executors have come. */
  int slots() {
    int now = running.getAsInt();
    if (local) {
      return now;
    }
    long cores = conf.getInt("spark.executor.cores", 1);
    if (conf.getBoolean("spark.dynamicAllocation.enabled", false)) {
      String most = "spark.dynamicAllocation.maxExecutors";
      return Math.max(now, Math.min(UNKNOWN_SLOTS, tasks(cores * conf.getInt(most, 1 << 20))));
    }
    long asked =
        conf.getLong("spark.cores.max", cores * conf.getInt("spark.executor.instances", 0));
    return asked > 0 ? Math.max(now, tasks(asked)) : now > 0 ? now : awaitExecutors();
  }

  /** No job could run yet either. Returns once no more have come for a second. */
  private int awaitExecutors() {
    int seen = 0;
    for (int second = 0; second < MOST_SECONDS_FOR_EXECUTORS; second++) {
      LockSupport.parkNanos(Duration.ofSeconds(1).toNanos());
      Interruption.check();
      int now = running.getAsInt();
      if (now > 0 && now == seen) {
        break;
      }
      seen = now;
    }
    return seen > 0 ? seen : UNKNOWN_SLOTS;
  }

  private int tasks(long cores) {
    return (int) Math.max(1, cores / conf.getDouble("spark.task.cpus", 1));
  }

  /** Whether rows or sums of this size are better handled by the driver than by a job. */
  boolean suitsDriver(long bytes) {
    return local || bytes <= SMALL_ON_A_CLUSTER;
  }

  /** A driver in client mode has its machine, and one in cluster mode the cores it asked for. */
  private int driverThreads() {
    boolean placed = conf.get("spark.submit.deployMode", "client").equals("cluster");
    int usual = placed ? 1 : Runtime.getRuntime().availableProcessors();
    return Math.max(1, local ? running.getAsInt() : conf.getInt("spark.driver.cores", usual));
  }

  /** The bytes that the results of one job's tasks may have together. */
  long resultBudget() {
    long allowed = conf.getSizeAsBytes("spark.driver.maxResultSize", "1g");
    return allowed > 0 ? Math.min(RESULT_BUDGET, allowed / 2) : RESULT_BUDGET;
  }

  /** The bytes that one task may return, of this many. */
  long resultLimit(int tasks) {
    long share = resultBudget() / tasks;
    return conf.get("spark.serializer", "").contains("Kryo")
        ? Math.min(share, (conf.getSizeAsMb("spark.kryoserializer.buffer.max", "64m") << 20) / 2)
        : share;
  }

  /**
   * The heap that is left beside the cache, and the driver's threads.
   *
   * @param packedBytes the size of all blocks, or {@link Long#MAX_VALUE} if it is not known yet
   */
  Budget budget(long packedBytes) {
    if (local) {
      long half = free(driverHeap, packedBytes) / 2;
      return budget(half / Math.max(1, running.getAsInt()), half);
    }
    int count = Math.max(1, executors.getAsInt());
    // A standalone executor takes all the cores of its worker, unless it is told otherwise.
    int tasks =
        conf.contains("spark.executor.cores")
            ? tasks(conf.getInt("spark.executor.cores", 1))
            : Math.max(1, (running.getAsInt() + count - 1) / count);
    long heap = conf.getSizeAsMb("spark.executor.memory", "1g") << 20;
    return budget(free(heap, packedBytes / count) / tasks, free(driverHeap, 0));
  }

  private Budget budget(long task, long driver) {
    return new Budget(task, driver, Math.min(resultBudget(), driver / 2), driverThreads());
  }

  /**
   * The rows count twice, since users often cache the input too; but Spark spills what exceeds its
   * fraction. At least a quarter is left to the garbage collector.
   */
  private long free(long heap, long packedBytes) {
    double usable = Math.max((double) heap - RESERVED, heap / 3.0);
    double cache =
        Math.min(2.0 * packedBytes, usable * conf.getDouble("spark.memory.fraction", .6));
    return (long) (usable - Math.max(cache, usable / 4));
  }
}
