package tensorlogit.experiments;

import java.util.List;
import org.apache.spark.ml.feature.LabeledPoint;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.TrainingData;
import tensorlogit.input.columns.ColumnChoice;
import tensorlogit.input.text.ReadOptions;

/** The data sets of the paper's figures, which we may not distribute. */
public enum PublicData {
  MUSHROOMS(
      2,
      "mushrooms",
      null,
      "the LIBSVM collection, www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets"),
  A9A(2, "a9a", null, "the LIBSVM collection, www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets"),
  COVERTYPE(
      4,
      "covtype.20k.data",
      "2",
      "20,000 rows of UCI's Covertype, in the GitHub repository h2oai/h2o-2");

  /** The passes run in the driver's memory. */
  private static final int MAX_ROWS = 100_000;

  private final int figure;
  private final String file;
  private final @Nullable String positive;
  private final String source;

  PublicData(int figure, String file, @Nullable String positive, String source) {
    this.figure = figure;
    this.file = file;
    this.positive = positive;
    this.source = source;
  }

  public int figure() {
    return figure;
  }

  public String pathIn(String folder) {
    return folder + (folder.endsWith("/") ? "" : "/") + file;
  }

  /** The file's name and where to get it. */
  public String origin() {
    return file + " (" + source + ")";
  }

  public List<LabeledPoint> read(SparkSession spark, String folder) {
    ColumnChoice choice = ColumnChoice.usual(positive, ColumnChoice.Missing.ERROR);
    TrainingData data = TrainingData.read(spark, pathIn(folder), ReadOptions.DETECT, choice);
    List<LabeledPoint> rows =
        data.rows().map(row -> new LabeledPoint(row.label(), row.features())).take(MAX_ROWS + 1);
    if (data.classes().size() != 2 || rows.size() > MAX_ROWS) {
      throw new IllegalArgumentException(
          "%s should have two classes and at most %s rows: the figure is made from %s."
              .formatted(pathIn(folder), MAX_ROWS, origin()));
    }
    return rows;
  }
}
