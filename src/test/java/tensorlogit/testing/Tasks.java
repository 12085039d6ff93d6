package tensorlogit.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/** What the shared session runs while this is open. */
public final class Tasks extends SparkListener implements AutoCloseable {
  private final SparkContext context = LocalSpark.session().sparkContext();
  private final List<SparkListenerJobStart> jobs = new CopyOnWriteArrayList<>();
  private final AtomicLong count = new AtomicLong();
  private final AtomicLong resultBytes = new AtomicLong();
  private final AtomicLong shuffleBytes = new AtomicLong();

  public Tasks() throws TimeoutException {
    heard(this);
    context.addSparkListener(this);
  }

  /** Waits for what Spark does in the background. The limit only keeps a failure from hanging. */
  public static void await(BooleanSupplier condition) {
    for (int tries = 0; tries < 3000 && !condition.getAsBoolean(); tries++) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
    assertThat(condition.getAsBoolean()).as("what was awaited").isTrue();
  }

  public List<SparkListenerJobStart> jobs() throws TimeoutException {
    return heard(jobs);
  }

  public long count() throws TimeoutException {
    return heard(count).get();
  }

  public long resultBytes() throws TimeoutException {
    return heard(resultBytes).get();
  }

  public long shuffleBytes() throws TimeoutException {
    return heard(shuffleBytes).get();
  }

  private <T> T heard(T value) throws TimeoutException {
    context.listenerBus().waitUntilEmpty();
    return value;
  }

  @Override
  public void onJobStart(SparkListenerJobStart job) {
    jobs.add(job);
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd task) {
    count.incrementAndGet();
    if (task.taskMetrics() != null) {
      resultBytes.addAndGet(task.taskMetrics().resultSize());
      shuffleBytes.addAndGet(task.taskMetrics().shuffleWriteMetrics().bytesWritten());
    }
  }

  @Override
  public void close() {
    context.removeSparkListener(this);
  }
}
