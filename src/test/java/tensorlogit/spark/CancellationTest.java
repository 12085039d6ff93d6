package tensorlogit.spark;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.apache.spark.SparkContext;
import org.apache.spark.SparkException;
import org.junit.jupiter.api.Test;
import tensorlogit.linalg.Interruption;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.Tasks;

class CancellationTest {
  @Test
  void workOnTheDriverEndsThoughItRunsNoJob() {
    SparkContext context = LocalSpark.session().sparkContext();
    context.setJobGroup("doomed", "to be cancelled", false);
    try {
      assertThatThrownBy(() -> new Cancellation(context).around("test", () -> solve(context)))
          .isInstanceOf(SparkException.class)
          .hasMessageContaining("cancelled job group doomed");
    } finally {
      context.clearJobGroup();
    }
  }

  private static boolean solve(SparkContext context) {
    context.cancelJobGroup("doomed");
    Tasks.await(
        () -> {
          Interruption.check();
          return false;
        });
    return true;
  }
}
