package tensorlogit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tensorlogit.testing.Rows;

class DriverFitTest {
  @ParameterizedTest
  @CsvSource({"2, 1, 0", "2, 7, 0.01", "4, 3, 0.01"})
  void smallDataTakesOneJobAndGivesTheBitsOfTheDistributedFit(
      int classes, int partitions, double regParam) {
    Dataset<Row> data = Rows.random(new Random(2), 900, 12, classes, 0.4).frame(partitions);
    TensorLogisticRegression estimator = new TensorLogisticRegression().setRegParam(regParam);
    LogisticRegressionModel near = estimator.fit(data);
    LogisticRegressionModel far = estimator.setDriverFitMB(0).fit(data);

    assertThat(FitReport.of(near).solver().details()).containsEntry("rows", "on the driver");
    assertThat(FitReport.of(near).cost().sparkJobs()).isOne();
    assertThat(FitReport.of(far).solver().details()).doesNotContainKey("rows");
    assertThat(FitReport.of(far).cost().sparkJobs()).isGreaterThan(3);
    assertThat(near.coefficientMatrix()).isEqualTo(far.coefficientMatrix());
    assertThat(FitReport.of(near).gapBound()).isEqualTo(FitReport.of(far).gapBound());
  }

  @Test
  void dataAboveTheLimitStaysOnTheExecutors() {
    // 1.2 MiB of values.
    Dataset<Row> data = Rows.random(new Random(3), 4000, 40, 2, 0).frame(2);
    TensorLogisticRegression estimator = new TensorLogisticRegression();
    assertThat(FitReport.of(estimator.setDriverFitMB(1).fit(data)).cost().sparkJobs())
        .isGreaterThan(3);
    assertThat(FitReport.of(estimator.setDriverFitMB(2).fit(data)).cost().sparkJobs()).isOne();
  }

  @Test
  void foldsShareTheRowsOnTheDriver() {
    Dataset<Row> data = Rows.random(new Random(4), 900, 12, 2, 0.4).frame(3);
    TensorLogisticRegressionCV estimator =
        new TensorLogisticRegressionCV().setRegParams(new double[] {0.1, 0.01});
    FitReport near = FitReport.of(estimator.fit(data));
    FitReport far = FitReport.of(estimator.setDriverFitMB(0).fit(data));

    assertThat(near.cost().sparkJobs()).isOne();
    assertThat(near.tuning().meanMetrics()).containsExactly(far.tuning().meanMetrics());
  }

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
