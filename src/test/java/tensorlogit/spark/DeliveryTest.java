package tensorlogit.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.execution.SQLExecution;
import org.junit.jupiter.api.Test;
import scala.Option;
import tensorlogit.testing.LocalSpark;

class DeliveryTest {
  /** A fit is one execution of hundreds of jobs, each of which may return megabytes. */
  @Test
  void resultsAreFreedWhileTheExecutionGoesOn() {
    Dataset<Long> data = LocalSpark.session().range(0, 2, 1, 2);
    RDD<Long> rows = data.rdd();
    boolean freed =
        SQLExecution.withNewExecutionId(
            data.queryExecution(),
            Option.apply("fit"),
            () -> {
              WeakReference<byte[]> first = firstResult(rows);
              // Spark's threads may hold on to their latest job.
              for (int round = 0; round < 10 && first.get() != null; round++) {
                firstResult(rows);
                System.gc();
                LockSupport.parkNanos(10_000_000);
              }
              return first.get() == null;
            });
    assertThat(freed).isTrue();
  }

  private static WeakReference<byte[]> firstResult(RDD<Long> rows) {
    try (Delivery delivery = new Delivery(rows, Resources.of(rows.context()))) {
      return new WeakReference<>(delivery.run(rows, partition -> new byte[100]).next());
    }
  }
}
