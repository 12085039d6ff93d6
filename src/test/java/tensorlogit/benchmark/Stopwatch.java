package tensorlogit.benchmark;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeoutException;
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
  private final Map<String, Long> cached = new HashMap<>();
  private long peak;
  private int jobs;

  record Lap(double seconds, int jobs, long cachedBytes, Contestant.Answer answer) {}

  static Lap time(Contestant contestant, Dataset<Row> data) throws TimeoutException {
    SparkContext context = data.sparkSession().sparkContext();
    Stopwatch watch = new Stopwatch();
    // Nobody pays for collecting the previous contestant's cache.
    System.gc();
    context.listenerBus().waitUntilEmpty();
    context.addSparkListener(watch);
    long began = System.nanoTime();
    Supplier<Contestant.Answer> answer = contestant.fit().apply(data);
    double seconds = (System.nanoTime() - began) * 1e-9;
    context.listenerBus().waitUntilEmpty();
    context.removeSparkListener(watch);
    return watch.lap(seconds, answer.get());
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
