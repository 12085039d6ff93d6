package tensorlogit.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import tensorlogit.Coefficient;
import tensorlogit.FitReport;
import tensorlogit.Tuning;
import tensorlogit.optimize.TracePoint;

/**
 * Output for a Zeppelin paragraph, with users' text escaped. Print what a method returns:
 *
 * <pre>{@code
 * println(Notebook.table(FitReport.of(model)))
 * }</pre>
 *
 * <p>A table that would pass Zeppelin's limit on output keeps its strongest rows, and says so.
 */
public final class Notebook {
  /** Zeppelin cuts output at 102,400 bytes, and the paragraph may print more than ours. */
  private static final int MOST_BYTES = 90_000;

  /** Zeppelin's default for {@code zeppelin.spark.maxResult}. */
  private static final int MOST_ROWS = 1000;

  private Notebook() {}

  /** The coefficients as a {@code %table}, then the verdict and the warnings. */
  public static String table(FitReport report) {
    return fitting(rows -> table(report, new CoefficientTable(report, rows)));
  }

  /** The verdict, warnings, convergence plots and coefficients as {@code %html}. */
  public static String html(FitReport report) {
    return fitting(rows -> asHtml(fragment(report, rows)));
  }

  /** The candidates of a cross-validation as a {@code %table}. */
  public static String candidates(Tuning tuning) {
    List<List<String>> rows = Grid.candidates(tuning).rows();
    return "\n%table "
        + String.join("\t", rows.get(0))
        + "Remark\n"
        + rows.stream()
            .skip(1)
            .limit(MOST_ROWS)
            .map(
                row ->
                    row.stream()
                            .map(cell -> cell.isEmpty() ? "-" : cell.strip())
                            .collect(joining("\t"))
                        + "\n")
            .collect(joining())
        + "\n%text ";
  }

  /** A chart as {@code %html}. */
  public static String html(Chart chart) {
    return asHtml(chart.toSvg());
  }

  /** The report as the command line prints it, for {@code spark-shell} and logs. */
  public static String text(FitReport report) {
    return TextReport.of(report);
  }

  /** The markup of {@link #html(FitReport)} without Zeppelin's directives, as Jupyter takes it. */
  public static String fragment(FitReport report) {
    return fitting(rows -> fragment(report, rows));
  }

  /** A chart of how far each fit was, after each pass, above the best objective of them all. */
  public static Chart convergence(FitReport... reports) {
    double best = Arrays.stream(reports).mapToDouble(FitReport::objective).min().orElse(0);
    Chart chart =
        Chart.of("Convergence", Axis.linear("passes over the data"), Axis.log("objective - best"));
    for (FitReport report : reports) {
      chart =
          chart.plus(
              Series.marked(
                  report.solver().method() + ", order " + report.solver().order(),
                  Plots.column(report, TracePoint::passes),
                  Plots.column(report, point -> point.objective() - best)));
    }
    return chart;
  }

  private static String fragment(FitReport report, int rows) {
    return HtmlReport.fragment(report, rows).replace("\n", "");
  }

  private static String table(FitReport report, CoefficientTable table) {
    List<String> headers = new ArrayList<>(table.nameHeaders());
    headers.addAll(table.numberHeaders());
    headers.replaceAll(header -> header.isEmpty() ? "Signif." : header);
    StringBuilder out = new StringBuilder("\n%table " + String.join("\t", headers) + "\n");
    for (Coefficient row : table.rows()) {
      Stream<String> names = table.names(row).stream().map(Notebook::cell);
      out.append(Stream.concat(names, table.numbers(row).stream()).collect(joining("\t")));
      out.append('\n');
    }
    // The blank line ends the table, or the interpreter's echo would become its last row.
    out.append("\n%text ").append(Summary.verdict(report)).append('\n');
    out.append(TextReport.warnings(report));
    table.notes().forEach(note -> out.append(Escape.printable(note)).append('\n'));
    // Each line begins with our own words, since a user's could be a directive.
    String offset = report.offsetColumn();
    if (offset != null) {
      out.append(
          "The offset \"%s\" is added to the log-odds.\n".formatted(Escape.printable(offset)));
    }
    Grid.termTests(report.termTests()).rows().stream()
        .skip(1)
        .limit(table.rows().size())
        .forEach(
            test -> out.append("Wald test of %s: %s on %s df, p = %s\n".formatted(test.toArray())));
    return out.toString();
  }

  /**
   * Zeppelin has no escapes in tables: a cell that starts with a percent sign is a directive, and
   * one that starts with a quote runs into the next. A table can also be saved for a spreadsheet,
   * where other signs start a formula. An apostrophe in front disarms them all.
   */
  private static String cell(String name) {
    String text = CoefficientTable.name(Escape.printable(name));
    boolean active = text.isBlank() || "%\"=+-@".indexOf(text.strip().charAt(0)) >= 0;
    return active && !text.matches("[+-][0-9.]+") ? "'" + text : text;
  }

  /** A directive counts only at the start of a line. */
  private static String asHtml(String markup) {
    return "\n%html " + markup + "\n%text ";
  }

  private static String fitting(IntFunction<String> withRows) {
    int rows = MOST_ROWS;
    String output = withRows.apply(rows);
    while (rows > 10 && output.getBytes(UTF_8).length > MOST_BYTES) {
      rows /= 2;
      output = withRows.apply(rows);
    }
    return output;
  }
}
