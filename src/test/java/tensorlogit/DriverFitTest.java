package tensorlogit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import tensorlogit.testing.Rows;

class DriverFitTest {
  @Test
  void zeroKeepsWideRowsOnTheExecutorsAndChangesNoAnswer() {
    Dataset<Row> data = Rows.random(new Random(1), 600, 5000, 2, 0.99).frame(2);
    TensorLogisticRegression estimator = new TensorLogisticRegression().setRegParam(0.5);
    FitReport near = FitReport.of(estimator.fit(data));
    FitReport far = FitReport.of(estimator.setDriverFitMB(0).fit(data));

    assertThat(near.solver().details()).containsEntry("rows", "on the driver");
    assertThat(far.solver().details()).containsEntry("rows", "in place");
    assertThat(far.cost().sparkJobs()).isGreaterThan(far.cost().passes());
    assertThat(Math.abs(far.objective() - near.objective()))
        .isLessThanOrEqualTo(Math.max(far.gapBound(), near.gapBound()));
  }
}
