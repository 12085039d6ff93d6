package tensorlogit.cli;

import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import tensorlogit.input.ColumnChoice.Missing;
import tensorlogit.input.SavedModel;
import tensorlogit.input.ScoringData;
import tensorlogit.report.Escape;

@Command(
    name = "evaluate",
    description =
        "Print a saved model's log loss, accuracy, ROC AUC and confusion matrix on labelled data.")
final class EvaluateCommand implements Callable<Integer> {
  /** A wider confusion matrix fits no terminal. */
  private static final int MOST_PRINTED_CLASSES = 30;

  @Mixin private ModelOptions modelOptions = new ModelOptions();

  @Option(
      names = "--missing",
      paramLabel = "POLICY",
      description =
          "For rows with a missing value: drop, impute or error. Default: as in training.")
  private @Nullable Missing missing;

  @Option(names = "--json", description = "Print one JSON object in place of the text.")
  private boolean json;

  @Mixin private FormatOptions format = new FormatOptions();
  @Mixin private SparkOptions sparkOptions = new SparkOptions();

  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    Console console = Console.of(spec);
    SparkSession spark = sparkOptions.session();
    SavedModel saved = modelOptions.load(spark);
    ScoringData data = ScoringData.labelled(spark, format.path(), format.options(), saved, missing);
    data.description().forEach(console::note);
    Evaluation evaluation = Evaluation.of(spark, data.usableRows(), saved.model(), saved.classes());
    List<String> warnings = new ArrayList<>(ModelOptions.warnings(saved));
    warnings.addAll(data.warnings());
    if (evaluation.auc().isEmpty()) {
      warnings.add("There is no ROC AUC, because all the rows are of one class.");
    }
    warnings.forEach(console::warn);
    console.out(
        json ? asJson(evaluation, saved.classes(), warnings) : asText(evaluation, saved.classes()));
    return Main.DONE;
  }

  private static String asJson(Evaluation evaluation, List<String> classes, List<String> warnings)
      throws IOException {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    object.put("rows", evaluation.rows());
    object.put("classes", classes);
    object.put("logLoss", evaluation.logLoss());
    object.put("accuracy", evaluation.accuracy());
    object.put("auc", evaluation.auc().isPresent() ? evaluation.auc().getAsDouble() : null);
    object.put(
        "confusionMatrix",
        Arrays.stream(evaluation.confusion())
            .map(row -> Arrays.stream(row).mapToObj(EvaluateCommand::count).toList())
            .toList());
    object.put("warnings", warnings);
    return JsonMapper.builder()
        .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
        .build()
        .writeValueAsString(object);
  }

  /** Whole unless weights make it otherwise. */
  private static Number count(double weight) {
    if (weight == Math.rint(weight) && weight < 0x1p53) {
      return (long) weight;
    }
    return weight;
  }

  private static String asText(Evaluation evaluation, List<String> classes) {
    String auc = evaluation.auc().isEmpty() ? "none" : decimals(evaluation.auc().getAsDouble());
    String figures =
        """
        Rows:      %s
        Log loss:  %s
        Accuracy:  %s
        ROC AUC:   %s%s

        """
            .formatted(
                evaluation.rows(),
                decimals(evaluation.logLoss()),
                decimals(evaluation.accuracy()),
                auc,
                classes.size() > 2 ? " (the mean of each class against the rest)" : "");
    return figures
        + (classes.size() > MOST_PRINTED_CLASSES
            ? "The confusion matrix is too wide to print; --json has it."
            : confusion(evaluation.confusion(), classes.stream().map(Escape::printable).toList()));
  }

  private static String confusion(double[][] matrix, List<String> classes) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(new ArrayList<>(List.of("true \\ predicted")));
    rows.get(0).addAll(classes);
    for (int i = 0; i < matrix.length; i++) {
      List<String> row = new ArrayList<>(List.of(classes.get(i)));
      for (double weight : matrix[i]) {
        row.add(
            count(weight) instanceof Long whole
                ? whole.toString()
                : String.format(Locale.ROOT, "%.6g", weight));
      }
      rows.add(row);
    }
    int nameWidth = rows.stream().mapToInt(row -> row.get(0).length()).max().orElseThrow();
    int width =
        rows.stream()
                .flatMap(row -> row.stream().skip(1))
                .mapToInt(String::length)
                .max()
                .orElseThrow()
            + 2;
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      text.append(row.get(0)).append(" ".repeat(nameWidth - row.get(0).length()));
      row.stream()
          .skip(1)
          .forEach(cell -> text.append(" ".repeat(width - cell.length())).append(cell));
      text.append('\n');
    }
    return text.toString();
  }

  private static String decimals(double value) {
    return String.format(Locale.ROOT, "%.6f", value);
  }
}
