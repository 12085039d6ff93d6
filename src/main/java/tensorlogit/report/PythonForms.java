package tensorlogit.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.Coefficient;
import tensorlogit.FitReport;
import tensorlogit.RemoteSummary;
import tensorlogit.Tuning;

/** Each form of a report that the Python package asks for, by name. Internal. */
public final class PythonForms implements RemoteSummary.Renderer {
  /** A form with more numbers than this takes many megabytes, and waits until it is asked for. */
  private static final int MOST_BUNDLED_NUMBERS = 250_000;

  private static final ObjectWriter ASCII_JSON =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build().writer();

  @Override
  public String render(FitReport report, String form) {
    return switch (form) {
      case "json" -> JsonReport.of(report);
      case "covariance" -> JsonReport.covariance(report);
      case "coefficients" -> json(columns(report));
      case "text" -> Notebook.text(report);
      case "table" -> Notebook.table(report);
      case "html" -> Notebook.html(report);
      case "fragment" -> Notebook.fragment(report);
      case "penalty" -> json(penalty(report.tuning()));
      case "bundle" -> json(bundle(report));
      default -> throw new IllegalArgumentException("A report has no form named " + form + ".");
    };
  }

  /** What a Spark Connect client fetches at once, since the server drops an idle model's report. */
  private Map<String, String> bundle(FitReport report) {
    List<String> forms = new ArrayList<>(List.of("text", "table", "html", "fragment"));
    if (report.hasTuning()) {
      forms.add("penalty");
    }
    long size = report.coefficients().size();
    if (size <= MOST_BUNDLED_NUMBERS) {
      forms.addAll(List.of("json", "coefficients"));
    }
    if (report.whyNoInference() != null || size * size <= MOST_BUNDLED_NUMBERS) {
      forms.add("covariance");
    }
    Map<String, String> bundle = new LinkedHashMap<>();
    forms.forEach(form -> bundle.put(form, render(report, form)));
    return bundle;
  }

  private static Map<String, Double> penalty(Tuning tuning) {
    return Map.of(
        "regParam",
        tuning.regParams()[tuning.best()],
        "elasticNetParam",
        tuning.elasticNetParams()[tuning.best()]);
  }

  private static Map<String, List<?>> columns(FitReport report) {
    Map<String, List<?>> columns = new LinkedHashMap<>();
    if (report.multinomial()) {
      columns.put("class", column(report, row -> report.classes().get(row.classIndex())));
    }
    columns.put("term", column(report, Coefficient::term));
    columns.put("estimate", column(report, Coefficient::estimate));
    columns.put("oddsRatio", column(report, Coefficient::oddsRatio));
    if (report.whyNoInference() == null) {
      columns.put("standardError", column(report, Coefficient::standardError));
      columns.put("z", column(report, Coefficient::z));
      columns.put("pValue", column(report, Coefficient::pValue));
      columns.put("lower", column(report, Coefficient::lower));
      columns.put("upper", column(report, Coefficient::upper));
    }
    return columns;
  }

  private static List<?> column(FitReport report, Function<Coefficient, @Nullable Object> cell) {
    List<Coefficient> all = report.coefficients();
    return IntStream.range(0, all.size())
        .filter(i -> !CoefficientTable.isOfReference(report, all, i))
        .mapToObj(all::get)
        .map(cell)
        .toList();
  }

  private static String json(Object value) {
    try {
      return ASCII_JSON.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
