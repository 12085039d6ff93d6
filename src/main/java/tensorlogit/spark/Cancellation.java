package tensorlogit.spark;

import java.util.Arrays;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.spark.JobExecutionStatus;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkStatusTracker;
import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Interruption;

/**
 * Makes many jobs, and the driver's work between them, end as one job would: when its group or one
 * of its tags is cancelled, or its thread is interrupted. No job outlives it.
 */
final class Cancellation {
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(2);

  private final SparkContext context;
  private final String tag = "tensorlogit-" + UUID.randomUUID();
  private volatile @Nullable Exception cause;
  private volatile boolean ended;
  private @Nullable IdleJob idle;

  Cancellation(SparkContext context) {
    this.context = context;
  }

  /** The jobs that were started only to hear of a cancellation. */
  int jobs() {
    return idle == null ? 0 : 1;
  }

  /** Runs {@code work}, in which {@link Interruption#check} throws once it is cancelled. */
  <T> T around(String name, Supplier<T> work) {
    boolean addressable = IdleJob.isAddressable(context);
    context.addJobTag(tag);
    boolean failed = true;
    try {
      idle = addressable ? IdleJob.start(context, name, this::cancel) : null;
      T result = Interruption.during(this::check, work);
      failed = false;
      return result;
    } finally {
      ended = true;
      context.removeJobTag(tag);
      if (failed || idle != null) {
        boolean mayBeRunning = failed;
        shielded(() -> endJobs(mayBeRunning));
      }
    }
  }

  private void cancel(Exception why) {
    cause = why;
    cancelUntilEnded();
  }

  /** A job may be on its way to the scheduler just as the cancellation arrives. */
  @SuppressWarnings("FutureReturnValueIgnored") // It can fail only if the context has stopped.
  private void cancelUntilEnded() {
    CompletableFuture.runAsync(
        () -> {
          if (!ended && !context.isStopped()) {
            context.cancelJobsWithTag(tag);
            cancelUntilEnded();
          }
        },
        CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS, Runnable::run));
  }

  /** Throws what the scheduler would have thrown from a job, which Scala does not declare. */
  @SuppressWarnings("unchecked")
  private <E extends Exception> void check() throws E {
    Exception why = cause;
    if (why != null) {
      throw (E) why;
    }
  }

  /** Waits, so that no task of an abandoned job caches blocks after they were freed. */
  private void endJobs(boolean mayBeRunning) {
    if (context.isStopped()) {
      return;
    }
    context.cancelJobsWithTag(tag);
    if (idle != null && !soon(() -> cause != null)) {
      idle.announceEnd();
    }
    if (mayBeRunning) {
      soon(this::noneRuns);
    }
  }

  private boolean noneRuns() {
    SparkStatusTracker tracker = context.statusTracker();
    return Arrays.stream(tracker.getJobIdsForTag(tag))
        .mapToObj(tracker::getJobInfo)
        .noneMatch(job -> job.isDefined() && job.get().status() == JobExecutionStatus.RUNNING);
  }

  private static boolean soon(BooleanSupplier condition) {
    long began = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - began > PATIENCE) {
        return false;
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
    return true;
  }

  /** Runs a clean-up, whose messages to Spark would fail on an interrupted thread. */
  static void shielded(Runnable cleanUp) {
    boolean interrupted = Thread.interrupted();
    try {
      cleanUp.run();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
