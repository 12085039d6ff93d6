package tensorlogit.store;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.Words;

/**
 * How rows are written: as one text file, or as a Parquet folder.
 *
 * @param marker tells our Parquet folder from a user's own, which --overwrite must not replace
 */
public record RowOutput(Format format, boolean gzip, String marker) {
  /** The formats that rows are written in. */
  public enum Format {
    LIBSVM,
    CSV,
    TSV,
    PARQUET
  }

  public static RowOutput ofPredictions(String path) {
    String name = path.toLowerCase(Locale.ROOT);
    Format format = name.matches("(?s).*\\.tsv(\\.gz)?") ? Format.TSV : Format.CSV;
    if (!name.matches("(?s).*\\.(csv|tsv|txt)(\\.gz)?")) {
      format = Format.PARQUET;
      if (name.matches("(?s)-|.*\\.(jsonl?|xlsx?|html?|orc|avro|libsvm|gz|bz2|xz|zst|zip)")) {
        throw new IllegalArgumentException(
            "Predictions are written as .csv, .tsv or Parquet, which " + path + " is not.");
      }
    }
    return new RowOutput(format, name.endsWith(".gz"), "_tensorlogit_predictions");
  }

  /** A null format is taken from the path. */
  public static RowOutput ofGenerated(String path, @Nullable Format format) {
    String name = path.toLowerCase(Locale.ROOT);
    if (format == null
        ? name.matches("(?s)-|.*\\.(tsv|jsonl?|xlsx?|orc|avro|bz2|xz|zst|zip)(\\.gz)?")
        : format == Format.TSV) {
      throw new IllegalArgumentException(
          "Data is generated as LIBSVM, CSV or Parquet, which " + path + " is not.");
    }
    Format named = name.matches("(?s).*\\.parquet/?") ? Format.PARQUET : Format.LIBSVM;
    named = name.matches("(?s).*\\.csv(\\.gz)?") ? Format.CSV : named;
    return new RowOutput(
        format == null ? named : format, name.endsWith(".gz"), "_tensorlogit_generated");
  }

  public Output.Kind kind() {
    return format == Format.PARQUET
        ? Output.Kind.folderOf(marker, Output.Kind.SPARK_FILES)
        : Output.Kind.FILE;
  }

  public void write(Output output, SparkSession spark, Predictions predictions) throws IOException {
    if (format == Format.PARQUET) {
      requireDistinctNames(predictions.schema());
      writeParquet(output, spark.createDataFrame(predictions.rows(), predictions.schema()));
      return;
    }
    char separator = format == Format.TSV ? '\t' : ',';
    String header = CsvText.line(List.of(predictions.schema().fieldNames()), separator) + "\n";
    writeText(output, header, predictions.rows().map(row -> CsvText.line(row, separator)));
  }

  /** Writes rows of a label, 0 or 1, and a vector of so many features. */
  public void write(Output output, Dataset<Row> points, int features) throws IOException {
    if (format == Format.PARQUET) {
      writeParquet(output, points);
    } else if (format == Format.LIBSVM) {
      writeText(output, "", points.javaRDD().map(RowOutput::libsvm));
    } else {
      Stream<String> names = IntStream.rangeClosed(1, features).mapToObj(j -> ",x" + j);
      writeText(
          output,
          names.collect(Collectors.joining("", "label", "\n")),
          points.javaRDD().map(RowOutput::csv));
    }
  }

  private void writeParquet(Output output, Dataset<Row> rows) throws IOException {
    output.write(
        draft -> {
          rows.write().parquet(draft.toString());
          output.system().create(new Path(draft, marker)).close();
        });
  }

  private void writeText(Output output, String header, JavaRDD<String> lines) throws IOException {
    output.write(draft -> JoinedText.write(header, lines, output.system(), draft, gzip));
  }

  private static String csv(Row row) {
    StringBuilder line = new StringBuilder().append((int) row.getDouble(0));
    for (double value : row.<Vector>getAs(1).toArray()) {
      line.append(',').append(value);
    }
    return line.toString();
  }

  private static String libsvm(Row row) {
    SparseVector x = row.<Vector>getAs(1).toSparse();
    StringBuilder line = new StringBuilder().append((int) row.getDouble(0));
    for (int i = 0; i < x.indices().length; i++) {
      line.append(' ').append(x.indices()[i] + 1).append(':').append(x.values()[i]);
    }
    return line.toString();
  }

  private static void requireDistinctNames(StructType schema) {
    Map<String, String> seen = new HashMap<>();
    for (String name : schema.fieldNames()) {
      String twin = seen.put(name.toLowerCase(Locale.ROOT), name);
      if (twin != null) {
        throw new IllegalArgumentException(
            "The columns %s and %s differ only in case, which Spark's Parquet does not allow. Write a .csv file, or rename one."
                .formatted(Words.quote(twin), Words.quote(name)));
      }
    }
  }
}
