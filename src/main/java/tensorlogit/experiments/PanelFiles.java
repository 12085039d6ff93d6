package tensorlogit.experiments;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import tensorlogit.optimize.TracePoint;
import tensorlogit.report.Escape;
import tensorlogit.store.CsvText;
import tensorlogit.store.Output;

/** What reproduce and compare write: plots, every iteration as CSV, and a summary. */
public final class PanelFiles {
  private static final String TRACES = "traces.csv";

  /** Tells our folders from a user's own that happens to hold a traces.csv. */
  private static final String SUMMARY = "tensorlogit-summary.txt";

  public static final Output.Kind KIND =
      Output.Kind.folderOf(SUMMARY, "traces\\.csv|(figure\\d[a-z]?|compare)-[a-z-]+\\.svg");

  private PanelFiles() {}

  public static Map<String, String> of(List<Panel> panels, Panel.Cost... costs) {
    Map<String, String> files = new LinkedHashMap<>();
    for (Panel panel : panels) {
      for (Panel.Cost cost : costs) {
        files.put(panel.fileName(cost), panel.svg(cost) + "\n");
      }
    }
    files.put(TRACES, traces(panels));
    files.put(SUMMARY, summary(panels));
    return files;
  }

  private static String traces(List<Panel> panels) {
    StringBuilder csv =
        new StringBuilder(
            "figure,problem,method,order,iteration,objective,gap,tensorSteps,passes,seconds\n");
    for (Panel panel : panels) {
      for (Curve curve : panel.curves()) {
        for (TracePoint point : curve.trace()) {
          List<Object> cells =
              List.of(
                  panel.figure(),
                  curve.problem(),
                  curve.method(),
                  curve.order(),
                  point.iteration(),
                  point.objective(),
                  curve.gaps()[point.iteration()],
                  point.tensorSteps(),
                  point.passes(),
                  point.seconds());
          csv.append(CsvText.line(cells)).append('\n');
        }
      }
    }
    return csv.toString();
  }

  /** For each panel, its setting and a table of where each run ended. */
  public static String summary(List<Panel> panels) {
    return panels.stream().map(PanelFiles::table).collect(joining("\n"));
  }

  private static String table(Panel panel) {
    boolean oneProblem = panel.curves().stream().map(Curve::problem).distinct().count() == 1;
    List<String> lines = new ArrayList<>(List.of(Escape.printable(panel.title()), panel.setting()));
    lines.add(
        (oneProblem ? "method          " : "problem         ")
            + " order status          iterations  steps Hessians  passes  seconds        objective      gap  constants");
    for (Curve curve : panel.curves()) {
      TracePoint last = curve.last();
      lines.add(
          String.format(
                  Locale.ROOT,
                  "%-16s %5d %-15s %10d %6d %8d %7d %8.2f %16.10g %8.1e  %s",
                  oneProblem ? curve.method() : curve.problem(),
                  curve.order(),
                  curve.status().label(),
                  last.iteration(),
                  last.tensorSteps(),
                  last.hessianPasses(),
                  last.passes(),
                  last.seconds(),
                  last.objective(),
                  curve.lastGap(),
                  constants(curve))
              .stripTrailing());
    }
    return String.join("\n", lines) + "\n";
  }

  private static String constants(Curve curve) {
    return curve.details().entrySet().stream()
        .map(
            detail ->
                detail.getKey()
                    + " "
                    + (detail.getValue() instanceof Double number
                        ? String.format(Locale.ROOT, "%.4g", number)
                        : detail.getValue()))
        .collect(joining("; "));
  }

  /** A line of progress for a run that has ended. */
  public static String progress(String what, int order, TracePoint last) {
    return String.format(
        Locale.ROOT,
        "%s, order %d: %d iteration%s, %d passes, %.1f s",
        what,
        order,
        last.iteration(),
        last.iteration() == 1 ? "" : "s",
        last.passes(),
        last.seconds());
  }
}
