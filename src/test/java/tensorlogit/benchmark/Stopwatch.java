package tensorlogit.benchmark;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.BlockUpdatedInfo;

/** Times one fit, and counts its jobs and cached bytes as Spark reports them. */
final class Stopwatch extends SparkListener {
  private static final double NAP_SECONDS = 0.05;
  private static final int MOST_NAPS = 40;

  private final Map<String, Long> cached = new HashMap<>();
  private long peak;
  private int jobs;

  record Lap(double seconds, int jobs, long cachedBytes, Contestant.Answer answer) {}

  static Lap time(Contestant contestant, Dataset<Row> data) throws TimeoutException {
    SparkContext context = data.sparkSession().sparkContext();
    Stopwatch watch = new Stopwatch();
    settle();
    context.listenerBus().waitUntilEmpty();
    context.addSparkListener(watch);
    long began = System.nanoTime();
    Supplier<Contestant.Answer> answer = contestant.fit().apply(data);
    double seconds = (System.nanoTime() - began) * 1e-9;
    context.listenerBus().waitUntilEmpty();
    context.removeSparkListener(watch);
    return watch.lap(seconds, answer.get());
  }

  /**
   * Nobody pays for the contestant before: its garbage, the broadcasts that Spark removes once that
   * is collected, or the code that it left to compile.
   */
  private static void settle() {
    System.gc();
    for (int nap = 0; nap < MOST_NAPS; nap++) {
      double before = cpuSeconds();
      LockSupport.parkNanos((long) (NAP_SECONDS * 1e9));
      if (cpuSeconds() - before < NAP_SECONDS / 4) {
        return;
      }
    }
  }

  static double cpuSeconds() {
    return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime()
        * 1e-9;
  }

  private synchronized Lap lap(double seconds, Contestant.Answer answer) {
    return new Lap(seconds, jobs, peak, answer);
  }

  @Override
  public synchronized void onJobStart(SparkListenerJobStart job) {
    jobs++;
  }

  @Override
  public synchronized void onBlockUpdated(SparkListenerBlockUpdated update) {
    BlockUpdatedInfo block = update.blockUpdatedInfo();
    if (block.blockId().isRDD()) {
      cached.put(block.blockId().name(), block.memSize() + block.diskSize());
      peak = Math.max(peak, cached.values().stream().mapToLong(size -> size).sum());
    }
  }
}
