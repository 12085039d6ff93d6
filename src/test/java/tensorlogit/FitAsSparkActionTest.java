package tensorlogit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.util.QueryExecutionListener;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.optimize.Status;
import tensorlogit.platform.OnExecutors;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.Rows;
import tensorlogit.testing.Tasks;

/** A fit is seen, cancelled and scheduled like any other action on a data set. */
class FitAsSparkActionTest {
  private static final Rows ROWS = Rows.random(new Random(1), 3000, 5, 2, 0);
  private static final AtomicInteger SLOW_ROWS_READ = new AtomicInteger();

  private final SparkContext context = LocalSpark.session().sparkContext();
  private final int cachedBefore = context.getPersistentRDDs().size();

  @AfterEach
  void nothingIsLeftBehind() {
    Thread.interrupted();
    context.clearJobGroup();
    context.removeJobTag("doomed");
    assertThat(context.getJobTags().size()).isZero();
    assertThat(context.getPersistentRDDs().size()).isLessThanOrEqualTo(cachedBefore);
    Tasks.await(() -> context.statusTracker().getActiveJobIds().length == 0);
    assertThat(ROWS.frame(1).rdd().count()).isEqualTo(3000);
  }

  private static TensorLogisticRegression afterTheFirstIteration(Runnable action) {
    return OnExecutors.estimator()
        .setMethod("lbfgs")
        .setProgressListener(
            point -> {
              if (point.iteration() == 1) {
                action.run();
              }
            });
  }

  @Test
  void aFitIsOneSqlExecution() throws TimeoutException {
    List<String> heard = new CopyOnWriteArrayList<>();
    QueryExecutionListener listener =
        new QueryExecutionListener() {
          @Override
          public void onSuccess(String action, QueryExecution query, long nanoseconds) {
            heard.add(action);
          }

          @Override
          public void onFailure(String action, QueryExecution query, Exception failure) {
            heard.add(action + ": " + failure.getMessage());
          }
        };
    try (Tasks tasks = new Tasks()) {
      LocalSpark.session().listenerManager().register(listener);
      OnExecutors.estimator().fit(ROWS.frame(2));
      assertThat(
              tasks.jobs().stream()
                  .map(j -> j.properties().get("spark.sql.execution.id"))
                  .distinct())
          .singleElement()
          .isNotNull();
      assertThatThrownBy(() -> OnExecutors.estimator().fit(ROWS.mapLabels(y -> -1).frame(1)));
      context.listenerBus().waitUntilEmpty();
      assertThat(heard).hasSize(2).startsWith("fit").last().asString().contains("holds -1.0");
    } finally {
      LocalSpark.session().listenerManager().unregister(listener);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCancellationBetweenTwoJobsEndsTheFit(boolean byGroup) {
    if (byGroup) {
      context.setJobGroup("doomed", "to be cancelled", false);
    } else {
      context.addJobTag("doomed");
    }
    Runnable cancel =
        byGroup
            ? () -> context.cancelJobGroup("doomed")
            : () -> context.cancelJobsWithTag("doomed");
    assertThatThrownBy(() -> afterTheFirstIteration(cancel).fit(ROWS.frame(2)))
        .isInstanceOf(SparkException.class)
        .hasMessageContaining("cancelled")
        .hasMessageContaining("doomed");
  }

  @Test
  void cancellingAnotherGroupChangesNothing() throws TimeoutException {
    context.setJobGroup("mine", "to be left alone", false);
    try (Tasks tasks = new Tasks()) {
      FitReport report =
          FitReport.of(
              afterTheFirstIteration(() -> context.cancelJobGroup("other")).fit(ROWS.frame(2)));
      assertThat(report.status()).isEqualTo(Status.CONVERGED);
      assertThat(tasks.jobs()).hasSize(report.cost().sparkJobs());
    }
  }

  @Test
  void cancellingAllJobsLeavesNoneActiveAndTheContextAlive() {
    context.setJobGroup("mine", "whatever", false);
    // Between two jobs this reaches none, and the fit may finish.
    Throwable failure =
        catchThrowable(() -> afterTheFirstIteration(context::cancelAllJobs).fit(ROWS.frame(2)));
    assertThat(failure == null || failure instanceof SparkException).isTrue();
    assertThat(context.isStopped()).isFalse();
  }

  @Test
  void anInterruptBetweenTwoJobsEndsTheFit() {
    Runnable interrupt = Thread.currentThread()::interrupt;
    assertThatThrownBy(() -> afterTheFirstIteration(interrupt).fit(ROWS.frame(2)))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void anInterruptInAJobEndsThatJobToo() throws InterruptedException {
    Dataset<Row> slow =
        ROWS.frame(2)
            .filter(
                (FilterFunction<Row>)
                    row -> {
                      SLOW_ROWS_READ.incrementAndGet();
                      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(15));
                      return true;
                    });
    AtomicReference<Throwable> failure = new AtomicReference<>();
    Thread fit =
        new Thread(() -> failure.set(catchThrowable(() -> OnExecutors.estimator().fit(slow))));
    fit.start();
    Tasks.await(() -> SLOW_ROWS_READ.get() > 0);
    fit.interrupt();
    fit.join();
    assertThat(failure.get()).isInstanceOf(InterruptedException.class);
    // This job gets both cores only when the fit's tasks have left them.
    assertThat(ROWS.frame(2).rdd().count()).isEqualTo(3000);
    assertThat(SLOW_ROWS_READ.get()).isLessThan(ROWS.size() / 2);
  }

  @Test
  void theTasksOfAPassFollowTheCoresAndNotThePartitions() throws TimeoutException {
    Dataset<Row> data = ROWS.frame(300);
    LogisticRegressionModel model;
    try (Tasks tasks = new Tasks()) {
      model = OnExecutors.estimator().fit(data);
      assertThat(tasks.count()).isLessThanOrEqualTo(8L * tasks.jobs().size());
      assertThat(tasks.shuffleBytes()).isZero();
    }
    FitReport whole = FitReport.of(OnExecutors.estimator().fit(ROWS.frame(1)));
    assertThat(FitReport.of(model).rows()).isEqualTo(3000);
    assertThat(FitReport.of(model).objective()).isCloseTo(whole.objective(), within(1e-13));
    try {
      // The first of these fits fills the user's cache, and the second finds it.
      data.cache();
      assertThat(OnExecutors.estimator().fit(data).coefficients())
          .isEqualTo(OnExecutors.estimator().fit(data).coefficients())
          .isEqualTo(model.coefficients());
    } finally {
      data.unpersist(true);
    }
  }
}
