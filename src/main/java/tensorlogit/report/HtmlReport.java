package tensorlogit.report;

import static java.util.Objects.requireNonNullElse;
import static tensorlogit.report.Escape.markup;

import java.util.List;
import java.util.stream.Stream;
import tensorlogit.Coefficient;
import tensorlogit.FitReport;
import tensorlogit.Version;

/** A report as HTML that has no scripts and loads nothing. */
public final class HtmlReport {
  private static final int MOST_ROWS = 2000;
  private static final int MOST_WARNINGS = 50;
  private static final int LONGEST_SENTENCE = 2000;

  /** Every rule is under one class, since a notebook's page is not ours. */
  private static final String STYLE =
      """
      <style>
      .tensorlogit{font:14px/1.45 Helvetica,Arial,sans-serif;color:#222;background:#fff;
      max-width:960px;margin:0 auto;padding:8px 16px;overflow-wrap:anywhere}
      .tensorlogit h1{font-size:22px;margin:12px 0}
      .tensorlogit h2{font-size:17px;margin:22px 0 8px;border-bottom:1px solid #ddd}
      .tensorlogit .verdict,.tensorlogit .warning{margin:6px 0;padding:8px 12px;
      border-left:5px solid #c77c00;background:#fff6e5}
      .tensorlogit .verdict{font-size:16px;font-weight:bold}
      .tensorlogit .good{border-color:#00805d;background:#e8f6f0}
      .tensorlogit .bad{border-color:#c0281b;background:#fdecea}
      .tensorlogit table{border-collapse:collapse}
      .tensorlogit th,.tensorlogit td{padding:2px 12px 2px 0;text-align:left}
      .tensorlogit th{white-space:nowrap;vertical-align:top}
      .tensorlogit .terms{overflow-x:auto}
      .tensorlogit .terms td{border-top:1px solid #eee;min-width:5em}
      .tensorlogit .terms .n{text-align:right;white-space:nowrap;min-width:0}
      .tensorlogit .note{color:#555;font-size:13px;margin:4px 0}
      .tensorlogit .charts>svg{max-width:100%;height:auto;vertical-align:top}
      </style>"""
          .replace("\n", "");

  private final FitReport report;
  private final StringBuilder out = new StringBuilder();

  private HtmlReport(FitReport report) {
    this.report = report;
  }

  /**
   * A whole page, to be saved as UTF-8.
   *
   * @param howTheDataWasRead sentences for the last section
   * @param moreWarnings shown before the report's own
   * @param judged the model on rows, beside any folds of the report's own
   */
  public static String page(
      String title,
      FitReport report,
      List<String> howTheDataWasRead,
      List<String> moreWarnings,
      List<Performance> judged) {
    HtmlReport html = new HtmlReport(report);
    html.element("h1", "", title);
    html.fit(moreWarnings, MOST_ROWS);
    html.predictions(Summary.performances(report, judged));
    html.reading(howTheDataWasRead);
    html.element("p", "note", "Written by tensorlogit " + Version.current() + ".");
    return """
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>%s</title>%s</head>
        <body><main class="tensorlogit">
        %s</main></body></html>
        """
        .formatted(markup(title), STYLE, html.out);
  }

  /** The verdict, convergence and at most {@code rows} coefficients, for another's page. */
  static String fragment(FitReport report, int rows) {
    HtmlReport html = new HtmlReport(report);
    html.fit(List.of(), rows);
    html.figures(Performance.in(report));
    return "<div class=\"tensorlogit\">" + STYLE + html.out + "</div>";
  }

  private void fit(List<String> moreWarnings, int rows) {
    Verdict verdict = Verdict.of(report);
    String tone = report.status().stoppedShort() ? " bad" : verdict.showsOptimum() ? " good" : "";
    element("p", "verdict" + tone, verdict.sentence());
    List<String> warnings =
        Stream.concat(moreWarnings.stream(), report.warnings().stream()).distinct().toList();
    warnings.stream().limit(MOST_WARNINGS).forEach(warning -> element("p", "warning", warning));
    if (warnings.size() > MOST_WARNINGS) {
      int rest = warnings.size() - MOST_WARNINGS;
      element("p", "warning", "And " + Numbers.count(rest, "more warning") + ".");
    }
    out.append("<table>");
    for (Summary.Fact fact : Summary.facts(report)) {
      out.append("<tr>");
      element("th", "", fact.name());
      element("td", "", fact.value());
      out.append("</tr>\n");
    }
    out.append("</table>");
    if (report.hasTuning()) {
      element("h2", "", "Choice of the penalty");
      charts(TuningPlots.validation(report.tuning()), TuningPlots.paths(report));
      grid(Grid.candidates(report.tuning()));
    }
    element("h2", "", report.hasTuning() ? "Convergence of the last fit" : "Convergence");
    charts(Plots.objective(report), Plots.remainingGap(report));
    coefficients(new CoefficientTable(report, rows));
    if (!report.termTests().isEmpty()) {
      element("h2", "", "Each categorical column as a whole");
      grid(Grid.termTests(report.termTests().stream().limit(rows).toList()));
    }
  }

  private void coefficients(CoefficientTable table) {
    element("h2", "", "Coefficients");
    out.append("<div class=\"terms\"><table><tr>");
    table.nameHeaders().forEach(header -> element("th", "", header));
    table.numberHeaders().forEach(header -> element("th", "n", header));
    element("th", "", table.hasInference() ? "Estimate, 95% interval" : "");
    out.append("</tr>\n");
    double reach = reach(table);
    for (Coefficient row : table.rows()) {
      out.append("<tr>");
      table.names(row).forEach(name -> element("td", "", Escape.shortened(name, 200)));
      table.numbers(row).forEach(number -> element("td", "n", number));
      out.append("<td>").append(interval(row, reach)).append("</td></tr>\n");
    }
    out.append("</table></div>");
    table.notes().forEach(note -> element("p", "note", note));
    element(
        "p",
        "note",
        "The last column runs from -%1$s to %1$s; an arrow marks an estimate beyond that."
            .formatted(Numbers.significant(reach, 2)));
  }

  /** Half the width of the intervals' common scale, which a few huge estimates must not set. */
  private static double reach(CoefficientTable table) {
    double[] sizes =
        table.rows().stream()
            .filter(row -> !row.term().equals(Coefficient.INTERCEPT))
            .mapToDouble(
                row -> Math.abs(row.estimate()) + 2 * requireNonNullElse(row.standardError(), 0.0))
            .filter(size -> size > 0 && Double.isFinite(size))
            .sorted()
            .toArray();
    int last = sizes.length - 1;
    return last < 0 ? 1 : Math.min(1.1 * sizes[last], 3 * sizes[(int) Math.ceil(0.75 * last)]);
  }

  private static String interval(Coefficient row, double reach) {
    Double lower = row.lower();
    Double upper = row.upper();
    String bar =
        lower == null || upper == null
            ? ""
            : "<path d=\"M%s 9H%s\" stroke=\"#0072b2\" stroke-width=\"2\"/>"
                .formatted(pixel(lower, reach), pixel(upper, reach));
    String mark =
        Math.abs(row.estimate()) <= reach
            ? "<circle cx=\"%s\" cy=\"9\" r=\"3.5\"/>".formatted(pixel(row.estimate(), reach))
            : row.estimate() > 0 ? "<path d=\"M160 9l-7-4v8z\"/>" : "<path d=\"M0 9l7-4v8z\"/>";
    return "<svg width=\"160\" height=\"18\" fill=\"#0072b2\" display=\"block\">"
        + "<path d=\"M80 0v18\" stroke=\"#999\"/>"
        + bar
        + mark
        + "</svg>";
  }

  private static String pixel(double value, double reach) {
    return Numbers.decimals(80 + 76 * Math.max(-1, Math.min(1, value / reach)), 1);
  }

  private void grid(Grid grid) {
    out.append("<div class=\"terms\"><table>");
    String tag = "th";
    for (List<String> row : grid.rows()) {
      out.append("<tr>");
      for (int column = 0; column < row.size(); column++) {
        element(tag, grid.isNumeric(column) ? "n" : "", row.get(column));
      }
      out.append("</tr>\n");
      tag = "td";
    }
    out.append("</table></div>");
  }

  private void figures(List<Performance> all) {
    if (all.stream().anyMatch(one -> one.source() != JudgedRows.TRAINING)) {
      element("h2", "", "Performance");
      grid(Grid.figures(all));
      element("p", "note", Summary.TRAINING_FIGURES);
    }
  }

  private void predictions(List<Performance> all) {
    figures(all);
    all.stream().filter(one -> !one.curves().isEmpty()).forEach(this::curves);
  }

  private void curves(Performance performance) {
    List<ClassCurves> curves = performance.curves();
    element("h2", "", "Predictions on " + performance.source().heading);
    charts(Plots.roc(curves), Plots.calibration(curves));
    element("p", "note", performance.source().note);
    if (curves.size() > Plots.MOST_CURVES) {
      element(
          "p",
          "note",
          "Showing the first %s of %s classes.".formatted(Plots.MOST_CURVES, curves.size()));
    }
  }

  private void reading(List<String> sentences) {
    if (!sentences.isEmpty()) {
      element("h2", "", "How the data was read");
      out.append("<ul>");
      sentences.forEach(sentence -> element("li", "", sentence));
      out.append("</ul>");
    }
  }

  private void charts(Chart first, Chart second) {
    out.append("<div class=\"charts\">").append(first.toSvg()).append(second.toSvg());
    out.append("</div>\n");
  }

  /** The one way for text to enter the page. */
  private void element(String tag, String style, String text) {
    out.append('<').append(tag).append(style.isEmpty() ? "" : " class=\"" + style + "\"");
    out.append('>').append(markup(Escape.shortened(text, LONGEST_SENTENCE)));
    out.append("</").append(tag).append('>');
  }
}
