package tensorlogit.cli;

import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import tensorlogit.input.SavedModel;
import tensorlogit.input.ScoringData;

@Command(
    name = "predict",
    description = "Write every row with its predicted label and probabilities.")
final class PredictCommand implements Callable<Integer> {
  /**
   * Tells a folder of predictions from a user's own Parquet, which --overwrite must not replace.
   */
  private static final String MARKER = "_tensorlogit_predictions";

  @Mixin private ModelOptions modelOptions = new ModelOptions();

  @Option(
      names = "--output",
      required = true,
      paramLabel = "PATH",
      description =
          "One file if it ends in .csv, .tsv or .txt, perhaps with .gz; else a Parquet folder.")
  private String outputPath = "";

  @Option(names = "--overwrite", description = "Replace earlier predictions.")
  private boolean overwrite;

  @Mixin private FormatOptions format = new FormatOptions();
  @Mixin private SparkOptions sparkOptions = new SparkOptions();

  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    Console console = Console.of(spec);
    String name = outputPath.toLowerCase(Locale.ROOT);
    boolean text = name.matches("(?s).*\\.(csv|tsv|txt)(\\.gz)?");
    if (!text
        && name.matches("(?s)-|.*\\.(jsonl?|xlsx?|html?|orc|avro|libsvm|gz|bz2|xz|zst|zip)")) {
      throw new IllegalArgumentException(
          "Predictions are written as .csv, .tsv or Parquet, which " + outputPath + " is not.");
    }
    SparkSession spark = sparkOptions.session();
    SavedModel saved = modelOptions.load(spark);
    Output.Kind kind = text ? Output.Kind.FILE : Output.Kind.folderOf(MARKER);
    Output output =
        Output.claim(
            sparkOptions.hadoop(), outputPath, overwrite, kind, format.path(), modelOptions.path());
    ScoringData data = ScoringData.unlabelled(spark, format.path(), format.options(), saved);
    data.description().forEach(console::note);
    ModelOptions.warnings(saved).forEach(console::warn);
    data.warnings().forEach(console::warn);

    Predictions predictions = Predictions.of(data, saved, !text);
    FileSystem system = output.system();
    output.write(
        draft -> {
          if (text) {
            writeText(
                predictions,
                system,
                draft,
                name.matches("(?s).*\\.tsv(\\.gz)?") ? '\t' : ',',
                name.endsWith(".gz"));
          } else {
            spark
                .createDataFrame(predictions.rows(), predictions.schema())
                .write()
                .parquet(draft.toString());
            system.create(new Path(draft, MARKER)).close();
          }
        });
    console.note("Wrote the predictions to " + output + ".");
    return Main.DONE;
  }

  private static void writeText(
      Predictions predictions, FileSystem system, Path file, char separator, boolean gzip)
      throws IOException {
    String header = CsvText.line(List.of(predictions.schema().fieldNames()), separator) + "\n";
    TextFile.write(
        header,
        predictions.rows().map(row -> CsvText.line(cells(row), separator)),
        system,
        file,
        gzip);
  }

  private static List<@Nullable Object> cells(Row row) {
    return IntStream.range(0, row.size()).<@Nullable Object>mapToObj(i -> cell(row, i)).toList();
  }

  /** Parquet's bytes and arrays have no readable form of their own. */
  private static @Nullable Object cell(Row row, int index) {
    Object value = row.get(index);
    if (value instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    }
    return value instanceof scala.collection.Seq<?> ? row.getList(index).toString() : value;
  }
}
