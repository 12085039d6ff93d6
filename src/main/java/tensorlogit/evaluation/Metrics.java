package tensorlogit.evaluation;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.posexplode;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import tensorlogit.input.encoding.EncodedRow;
import tensorlogit.input.encoding.Encoding;
import tensorlogit.kernel.score.Stretch;
import tensorlogit.report.ClassCurves;
import tensorlogit.report.JudgedRows;
import tensorlogit.report.Performance;

/**
 * How well a model predicts labelled rows. Every figure is weighted and exact, and the driver's
 * memory does not grow with the rows.
 *
 * @param confusion by true class, then predicted class
 * @param curves for the positive one of two classes, else for each class against the rest; without
 *     those that lack rows on either side
 */
public record Metrics(
    long rows, double logLoss, double accuracy, double[][] confusion, List<ClassCurves> curves) {
  /** Scans the rows once. */
  public static Metrics of(
      SparkSession spark,
      JavaRDD<EncodedRow> rows,
      LogisticRegressionModel model,
      Encoding encoding) {
    Scorer scorer = Scorer.of(model, encoding);
    List<String> classes = encoding.label().classes();
    JavaRDD<Row> scoredRows = rows.flatMap(row -> scorer.score(row).iterator());
    Dataset<Row> scored = spark.createDataFrame(scoredRows, Scorer.SCORED).filter("weight > 0");
    scored.persist(StorageLevel.MEMORY_AND_DISK());
    try {
      List<Row> cells =
          scored
              .groupBy("label", "predicted")
              .agg(expr("sum(rows)"), expr("sum(weight)"), expr("sum(weight * loss)"))
              .collectAsList();
      if (cells.isEmpty()) {
        throw new IllegalArgumentException("There is no row of positive weight to evaluate.");
      }
      double[][] confusion = new double[classes.size()][classes.size()];
      cells.forEach(cell -> confusion[cell.getInt(0)][cell.getInt(1)] = cell.getDouble(3));
      double weight = cells.stream().mapToDouble(cell -> cell.getDouble(3)).sum();
      return new Metrics(
          cells.stream().mapToLong(cell -> cell.getLong(2)).sum(),
          cells.stream().mapToDouble(cell -> cell.getDouble(4)).sum() / weight,
          IntStream.range(0, classes.size()).mapToDouble(i -> confusion[i][i]).sum() / weight,
          confusion,
          curves(scored, classes, weight));
    } finally {
      scored.unpersist();
    }
  }

  private static List<ClassCurves> curves(
      Dataset<Row> scored, List<String> classes, double weight) {
    Map<Integer, List<Stretch>> byClass =
        scored
            .select(posexplode(col("scores")), col("label"), col("weight"))
            .filter(col("pos").geq(classes.size() == 2 ? 1 : 0))
            // A range partitioning, which never parts equal scores.
            .orderBy(col("pos"), col("col").desc())
            .javaRDD()
            .mapPartitions(
                sorted -> Ranking.condense(sorted, weight / Stretch.PER_CURVE).iterator())
            .collect()
            .stream()
            .collect(
                Collectors.groupingBy(
                    stretch -> stretch.classIndex, TreeMap::new, Collectors.toList()));
    List<ClassCurves> curves = new ArrayList<>();
    byClass.forEach(
        (index, stretches) -> curves.add(Ranking.curves(classes.get(index), stretches)));
    return curves.stream().filter(curve -> !Double.isNaN(curve.auc())).toList();
  }

  /** As a report shows them. */
  public Performance on(JudgedRows source) {
    return new Performance(source, rows, logLoss, accuracy, auc().orElse(Double.NaN), curves);
  }

  /** The area under the ROC curve; with more than two classes, the mean over them. */
  public OptionalDouble auc() {
    return curves.stream().mapToDouble(ClassCurves::auc).average();
  }
}
