package tensorlogit.evaluation;

import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tensorlogit.report.Escape;

/** Metrics as text for people, and as JSON for programs. */
public final class MetricsText {
  /** A wider confusion matrix fits no terminal. */
  private static final int MOST_PRINTED_CLASSES = 30;

  private MetricsText() {}

  public static String asJson(Metrics metrics, List<String> classes, List<String> warnings)
      throws IOException {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    object.put("rows", metrics.rows());
    object.put("classes", classes);
    object.put("logLoss", metrics.logLoss());
    object.put("accuracy", metrics.accuracy());
    object.put("auc", metrics.auc().isPresent() ? metrics.auc().getAsDouble() : null);
    object.put(
        "confusionMatrix",
        Arrays.stream(metrics.confusion())
            .map(row -> Arrays.stream(row).mapToObj(MetricsText::count).toList())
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

  public static String asText(Metrics metrics, List<String> classes) {
    String auc = metrics.auc().isEmpty() ? "none" : decimals(metrics.auc().getAsDouble());
    String figures =
        """
        Rows:      %s
        Log loss:  %s
        Accuracy:  %s
        ROC AUC:   %s%s

        """
            .formatted(
                metrics.rows(),
                decimals(metrics.logLoss()),
                decimals(metrics.accuracy()),
                auc,
                classes.size() > 2 ? " (the mean of each class against the rest)" : "");
    return figures
        + (classes.size() > MOST_PRINTED_CLASSES
            ? "The confusion matrix is too wide to print; --json has it."
            : confusion(metrics.confusion(), classes.stream().map(Escape::printable).toList()));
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
    Stream<String> cells = rows.stream().flatMap(row -> row.stream().skip(1));
    int width = cells.mapToInt(String::length).max().orElseThrow() + 2;
    String format = "%-" + nameWidth + "s" + ("%" + width + "s").repeat(classes.size()) + "\n";
    return rows.stream().map(row -> format.formatted(row.toArray())).collect(Collectors.joining());
  }

  private static String decimals(double value) {
    return String.format(Locale.ROOT, "%.6f", value);
  }
}
