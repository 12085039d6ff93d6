package example;

import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;

/** Fits a two-by-two table, whose odds ratio is 9, and prints the status and that ratio. */
public final class Fit {
  private Fit() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    Dataset<Row> table =
        spark.sql("select * from values (0, 0, 3), (0, 1, 1), (1, 0, 1), (1, 1, 3) as t(x, y, n)");
    Dataset<Row> data = new RFormula().setFormula("y ~ x").fit(table).transform(table);
    LogisticRegressionModel model = new TensorLogisticRegression().setWeightCol("n").fit(data);
    FitReport report = FitReport.of(model);
    System.out.println(report.status().label() + " " + report.coefficients().get(1).oddsRatio());
    spark.stop();
  }
}
