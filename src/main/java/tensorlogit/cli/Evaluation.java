package tensorlogit.cli;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.posexplode;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import tensorlogit.cli.Ranking.Stretch;
import tensorlogit.input.EncodedRow;
import tensorlogit.report.ClassCurves;

/**
 * How well a model predicts labelled rows. Every figure is weighted and exact, and the driver's
 * memory does not grow with the rows.
 *
 * @param confusion by true class, then predicted class
 * @param curves for the positive one of two classes, else for each class against the rest; without
 *     those that lack rows on either side
 */
record Evaluation(
    long rows, double logLoss, double accuracy, double[][] confusion, List<ClassCurves> curves) {
  /** Points on a ROC curve: about one for each pixel of its plot. */
  private static final int STRETCHES = 400;

  private static final StructType SCORED =
      new StructType()
          .add("label", DataTypes.IntegerType, false)
          .add("predicted", DataTypes.IntegerType, false)
          .add("weight", DataTypes.DoubleType, false)
          .add("loss", DataTypes.DoubleType, false)
          .add("scores", DataTypes.createArrayType(DataTypes.DoubleType, false), false);

  private static final class Totals implements Serializable {
    private static final long serialVersionUID = 1;

    private final double[][] confusion;
    private long rows;
    private double weight;
    private double loss;

    Totals(int classes) {
      confusion = new double[classes][classes];
    }

    Totals add(Row row) {
      rows++;
      weight += row.getDouble(2);
      loss += row.getDouble(2) * row.getDouble(3);
      confusion[row.getInt(0)][row.getInt(1)] += row.getDouble(2);
      return this;
    }

    Totals merge(Totals other) {
      rows += other.rows;
      weight += other.weight;
      loss += other.loss;
      for (int i = 0; i < confusion.length; i++) {
        for (int j = 0; j < confusion.length; j++) {
          confusion[i][j] += other.confusion[i][j];
        }
      }
      return this;
    }
  }

  /** Scans the rows once. */
  static Evaluation of(
      SparkSession spark,
      JavaRDD<EncodedRow> rows,
      LogisticRegressionModel model,
      List<String> classes) {
    Scorer scorer = new Scorer(model);
    JavaRDD<Row> scoredRows = rows.filter(row -> row.weight() > 0).map(row -> score(scorer, row));
    Dataset<Row> scored =
        spark.createDataFrame(scoredRows, SCORED).persist(StorageLevel.MEMORY_AND_DISK());
    try {
      Totals totals =
          scored
              .drop("scores")
              .javaRDD()
              .treeAggregate(new Totals(classes.size()), Totals::add, Totals::merge);
      if (totals.rows == 0) {
        throw new IllegalArgumentException("There is no row of positive weight to evaluate.");
      }
      double correct = 0;
      for (int i = 0; i < classes.size(); i++) {
        correct += totals.confusion[i][i];
      }
      return new Evaluation(
          totals.rows,
          totals.loss / totals.weight,
          correct / totals.weight,
          totals.confusion,
          curves(scored, classes, totals.weight));
    } finally {
      scored.unpersist();
    }
  }

  private static Row score(Scorer scorer, EncodedRow row) {
    double[] logs = scorer.logProbabilities(row.features());
    return RowFactory.create(
        row.label(), scorer.predict(row.features()), row.weight(), -logs[row.label()], logs);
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
            .mapPartitions(sorted -> Ranking.condense(sorted, weight / STRETCHES).iterator())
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

  /** The area under the ROC curve; with more than two classes, the mean over them. */
  OptionalDouble auc() {
    return curves.stream().mapToDouble(ClassCurves::auc).average();
  }
}
