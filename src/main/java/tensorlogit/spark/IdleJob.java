package tensorlogit.spark;

import java.util.List;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.spark.JobArtifactSet;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.DAGScheduler;
import org.apache.spark.scheduler.JobListener;
import org.apache.spark.scheduler.JobSubmitted;
import org.apache.spark.scheduler.JobSucceeded$;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A job without tasks, which holds no core and stays active until it is cancelled.
 *
 * <p>Spark tells nobody of a cancellation but the jobs that are active at that moment, so this one
 * stands for a fit between its passes. {@code runJob} answers a job without tasks at once, and so
 * this one is put in the scheduler's queue directly, which Spark keeps private to Scala.
 */
record IdleJob(SparkContext context, int id) {
  private static final String GROUP = "spark.jobGroup.id";
  private static final String TAGS = "spark.job.tags";

  /** The tags that Spark 4 gives to every query. */
  private static final Pattern AUTOMATIC =
      Pattern.compile("spark-session-[-0-9a-f]{36}(-execution-root-id-\\d+)?");

  /** Whether this thread's jobs have a group or a tag by which someone may cancel them. */
  static boolean isAddressable(SparkContext context) {
    return context.getLocalProperty(GROUP) != null
        || Iterators.toList(context.getJobTags()).stream()
            .anyMatch(tag -> !AUTOMATIC.matcher(tag).matches());
  }

  /** With this thread's group and tags. Null on a Spark whose scheduler differs from Apache's. */
  static @Nullable IdleJob start(SparkContext context, String name, Consumer<Exception> onCancel) {
    Properties properties = new Properties();
    for (String key : List.of(GROUP, TAGS)) {
      String value = context.getLocalProperty(key);
      if (value != null) {
        properties.setProperty(key, value);
      }
    }
    properties.setProperty(
        PassJobs.DESCRIPTION,
        name + ": listens for a cancellation, runs no task, and is cancelled when the fit ends");
    JobListener listener =
        new JobListener() {
          @Override
          public void taskSucceeded(int index, Object result) {}

          @Override
          public void jobFailed(Exception why) {
            onCancel.accept(why);
          }
        };
    try {
      DAGScheduler scheduler = context.dagScheduler();
      int id = scheduler.nextJobId().getAndIncrement();
      scheduler
          .eventProcessLoop()
          .post(
              new JobSubmitted(
                  id,
                  context.emptyRDD(Bytes.TAG),
                  null,
                  new int[0],
                  context.getCallSite(),
                  listener,
                  JobArtifactSet.getActiveOrDefault(context),
                  properties));
      return new IdleJob(context, id);
    } catch (LinkageError e) {
      LoggerFactory.getLogger(IdleJob.class)
          .warn("On this Spark, a fit can be cancelled only while one of its jobs runs.", e);
      return null;
    }
  }

  /**
   * {@code cancelAllJobs} drops a job without tasks silently, and the UI would show it for ever.
   */
  void announceEnd() {
    context
        .listenerBus()
        .post(new SparkListenerJobEnd(id, System.currentTimeMillis(), JobSucceeded$.MODULE$));
  }
}
