package tensorlogit.report;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import tensorlogit.Coefficient;
import tensorlogit.FitReport;

/** A report for a terminal. Every line ends with a line feed. */
public final class TextReport {
  private static final int MOST_ROWS = 200;

  private TextReport() {}

  /** The verdict, the warnings, the facts and the coefficient table. */
  public static String of(FitReport report) {
    return Verdict.of(report).sentence() + "\n" + warnings(report) + details(report, List.of());
  }

  /** For a caller that prints {@link #warnings} elsewhere, and may have judged the model. */
  public static String withoutWarnings(FitReport report, List<Performance> judged) {
    return Verdict.of(report).sentence() + "\n" + details(report, judged);
  }

  /** One line for each warning. */
  public static String warnings(FitReport report) {
    return lines(report.warnings().stream().map(warning -> "Warning: " + warning));
  }

  private static String details(FitReport report, List<Performance> judged) {
    CoefficientTable table = new CoefficientTable(report, MOST_ROWS);
    Stream<String> facts =
        Summary.facts(report).stream().map(f -> "%-13s%s".formatted(f.name() + ":", f.value()));
    return "\n"
        + lines(facts)
        + "\n"
        + (report.hasTuning() ? aligned(Grid.candidates(report.tuning())) + "\n" : "")
        + unseen(Summary.performances(report, judged))
        + aligned(grid(table))
        + "\n"
        + lines(table.notes().stream())
        + termTests(report);
  }

  /** Nothing if the fit has none. */
  static String termTests(FitReport report) {
    return report.termTests().isEmpty()
        ? ""
        : "\nEach categorical column as a whole:\n" + aligned(Grid.termTests(report.termTests()));
  }

  /** Nothing unless some rows were held out. */
  private static String unseen(List<Performance> all) {
    if (all.isEmpty() || all.get(0).source() == JudgedRows.TRAINING) {
      return "";
    }
    Performance first = all.get(0);
    String calibration =
        first.curves().size() != 1
            ? ""
            : "Calibration on %s, in groups of rising probability:\n%s\n"
                .formatted(
                    first.source().heading, aligned(Grid.calibration(first.curves().get(0))));
    return aligned(Grid.figures(all)) + Summary.TRAINING_FIGURES + "\n\n" + calibration;
  }

  private static Grid grid(CoefficientTable table) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(cells(table.nameHeaders(), table.numberHeaders()));
    for (Coefficient row : table.rows()) {
      rows.add(cells(table.names(row), table.numbers(row)));
    }
    return new Grid(rows, table.nameHeaders().size());
  }

  private static String aligned(Grid grid) {
    List<List<String>> rows = grid.rows();
    List<String> headers = rows.get(0);
    int[] widths = new int[headers.size()];
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        widths[column] = Math.max(widths[column], width(row.get(column)));
      }
    }
    StringBuilder out = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        String padding = " ".repeat(widths[column] - width(cell));
        boolean stars = headers.get(column).isEmpty();
        line.append(column == 0 ? "" : stars ? " " : "  ");
        line.append(grid.isNumeric(column) ? padding + cell : cell + padding);
      }
      out.append(line.toString().stripTrailing()).append('\n');
    }
    return out.toString();
  }

  private static List<String> cells(List<String> names, List<String> numbers) {
    return Stream.concat(
            names.stream().map(Escape::printable).map(CoefficientTable::name), numbers.stream())
        .toList();
  }

  /** Terminal columns: East Asian characters take two, and combining marks none. */
  private static int width(String text) {
    return text.codePoints().map(TextReport::width).sum();
  }

  private static int width(int c) {
    int type = Character.getType(c);
    if (type == Character.NON_SPACING_MARK || type == Character.FORMAT) {
      return 0;
    }
    boolean wide =
        (c >= 0x2e80 && c <= 0xa4cf)
            || (c >= 0xac00 && c <= 0xd7a3)
            || (c >= 0xf900 && c <= 0xfaff)
            || (c >= 0xff01 && c <= 0xff60)
            || (c >= 0x1f300 && c <= 0x3fffd);
    return wide ? 2 : 1;
  }

  private static String lines(Stream<String> lines) {
    return lines.map(line -> Escape.printable(line) + "\n").collect(joining());
  }
}
