package tensorlogit.benchmark;

import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.optimize.Status;
import tensorlogit.testing.LocalSpark;

/** One JVM of {@link ColdBenchmark}. It prints the seconds from a started session to the answer. */
public final class FirstJob {
  private FirstJob() {}

  /** The job, the workload and its Parquet folder. */
  public static void main(String[] words) {
    Workload workload = Workload.named(words[1]).get(0);
    SparkSession spark = LocalSpark.session();
    long began = System.nanoTime();
    Dataset<Row> data = spark.read().parquet(words[2]);
    switch (words[0]) {
      // The cheapest way through every value: no row becomes an object.
      case "read" -> data.queryExecution().toRdd().count();
      case "mllib" -> Contestant.set(new LogisticRegression(), workload).fit(data);
      case "tensorlogit" -> fit(new TensorLogisticRegression(), workload, data);
      case "distributed" -> fit(new TensorLogisticRegression().setDriverFitMB(0), workload, data);
      default -> throw new IllegalArgumentException("There is no contestant named " + words[0]);
    }
    System.out.println((System.nanoTime() - began) * 1e-9);
    System.exit(0);
  }

  private static void fit(TensorLogisticRegression ours, Workload workload, Dataset<Row> data) {
    Status status = FitReport.of(Contestant.set(ours, workload).fit(data)).status();
    if (status != Status.CONVERGED) {
      throw new IllegalStateException("The fit ended " + status.label());
    }
  }
}
