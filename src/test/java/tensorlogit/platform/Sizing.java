package tensorlogit.platform;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.apache.spark.executor.TaskMetrics;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.SparkSession;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.platform.TrackedRows.Shape;

/** Measures a fit by Spark's own metrics. Its jobs run one after another. */
final class Sizing extends SparkListener {
  /** One job's totals, as JSON. */
  static final class Job {
    public String description = "";
    public int tasks;
    public long resultBytes;
    public long shuffleBytes;
    public double taskSeconds;
    public double seconds;
  }

  private final List<Job> jobs = new ArrayList<>();
  private Job job = new Job();
  private long jobStart;

  /**
   * Fits twice: once for the memory, which disturbs the clock but warms the JVMs, then for time.
   */
  static Map<String, Object> measure(SparkSession spark, Shape shape) throws TimeoutException {
    TensorLogisticRegression estimator = OnExecutors.estimator().setRegParam(0.01);
    TrackedRows rows = new TrackedRows(spark, shape);
    long heap = peakLiveHeap(() -> estimator.fit(rows.frame()));
    return withJobs(
        spark,
        () -> Map.of("heap", heap, "cost", FitReport.of(estimator.fit(rows.frame())).cost()));
  }

  /** What a fit saw, and its jobs. */
  static Map<String, Object> withJobs(SparkSession spark, Supplier<Map<String, Object>> fit)
      throws TimeoutException {
    Sizing sizing = new Sizing();
    spark.sparkContext().listenerBus().waitUntilEmpty();
    spark.sparkContext().addSparkListener(sizing);
    Map<String, Object> seen = new LinkedHashMap<>(fit.get());
    spark.sparkContext().listenerBus().waitUntilEmpty();
    spark.sparkContext().removeSparkListener(sizing);
    seen.put("jobs", sizing.jobs);
    return seen;
  }

  /** The most that the heap held after a full collection, above what it held before. */
  private static long peakLiveHeap(Runnable work) {
    long before = liveHeap();
    AtomicLong peak = new AtomicLong(before);
    ScheduledExecutorService sampler = Executors.newSingleThreadScheduledExecutor();
    var unused =
        sampler.scheduleWithFixedDelay(
            () -> peak.accumulateAndGet(liveHeap(), Math::max), 0, 150, TimeUnit.MILLISECONDS);
    try {
      work.run();
    } finally {
      sampler.shutdownNow();
    }
    return peak.get() - before;
  }

  private static long liveHeap() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  @Override
  public void onJobStart(SparkListenerJobStart start) {
    job = new Job();
    job.description = start.properties().getProperty("spark.job.description", "");
    jobStart = start.time();
    jobs.add(job);
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd end) {
    TaskMetrics metrics = end.taskMetrics();
    job.tasks++;
    job.resultBytes += metrics.resultSize();
    job.shuffleBytes += metrics.shuffleWriteMetrics().bytesWritten();
    job.taskSeconds += metrics.executorRunTime() / 1e3;
  }

  @Override
  public void onJobEnd(SparkListenerJobEnd end) {
    job.seconds = (end.time() - jobStart) / 1e3;
  }
}
