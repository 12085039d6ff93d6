package tensorlogit.input.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.NumberText;

/**
 * The top of a file, cut into cells by one dialect.
 *
 * @param rows those that hold something
 * @param broken the rows that the dialect could not cut
 */
record TextSample(Dialect dialect, List<TextSample.Row> rows, int broken) {
  /** In order of preference when two fit equally: a comma may also be a decimal mark. */
  private static final String SEPARATORS = "\t;|, ";

  private static final int CELLS_JUDGED = 200;

  /** Another dialect's quotes, escapes or separators. */
  private static final Pattern FOREIGN =
      Pattern.compile("^['\"]|\\\\\"| \"|[,;\t|]|^-?\\d+ +-?\\d+$|^[=+@-].*'$");

  /** A row, the number of lines above it, and whether it begins with a quote. */
  record Row(int linesAbove, boolean quoted, List<String> cells) {
    int filledWidth() {
      return DelimitedParser.filledWidth(cells);
    }

    long filledCells() {
      return cells.stream().filter(cell -> !cell.isEmpty()).count();
    }
  }

  /** The sample under the dialect that suits it best, among those that the options allow. */
  static TextSample detect(List<String> lines, ReadOptions options) {
    TextSample best = null;
    double bestScore = Double.NEGATIVE_INFINITY;
    for (Dialect dialect : candidates(lines, options)) {
      TextSample sample = cut(lines, dialect);
      double score = sample.score();
      if (score > bestScore) {
        best = sample;
        bestScore = score;
      }
    }
    if (best == null) {
      throw new InputException("The separator and the quote must differ.");
    }
    return best;
  }

  private static List<Dialect> candidates(List<String> lines, ReadOptions options) {
    List<Dialect> dialects = new ArrayList<>();
    if (options.format() == ReadOptions.Format.XLSX) {
      return List.of(Dialect.SHEET);
    }
    boolean backslashes =
        lines.stream().anyMatch(line -> line.contains("\\\"") || line.contains("\\'"));
    for (char separator : separators(lines, options).toCharArray()) {
      String quotes = "\"";
      if (options.quote() != null) {
        quotes = options.quote().toString();
      } else {
        quotes += opensCell(lines, separator, '\'') && !opensCell(lines, separator, '"') ? "'" : "";
        // Tab-separated text often quotes nothing, and then a cell may begin with a quote.
        quotes += separator == '\t' ? String.valueOf(ReadOptions.NO_QUOTE) : "";
      }
      for (int i = 0; i < quotes.length(); i++) {
        char quote = quotes.charAt(i);
        dialects.add(
            new Dialect(separator, quote, options.escape() == null ? quote : options.escape()));
        if (options.escape() == null && backslashes) {
          dialects.add(new Dialect(separator, quote, '\\'));
        }
      }
    }
    dialects.removeIf(dialect -> dialect.separator() == dialect.quote());
    return dialects;
  }

  private static String separators(List<String> lines, ReadOptions options) {
    if (options.separator() != null) {
      return options.separator().toString();
    }
    if (options.format() == ReadOptions.Format.TSV) {
      return "\t";
    }
    // Excel's way of declaring it.
    if (!lines.isEmpty() && lines.get(0).matches("(?i)\"?sep=.\"?")) {
      int at = lines.get(0).indexOf('=') + 1;
      return lines.get(0).substring(at, at + 1);
    }
    return SEPARATORS;
  }

  private static TextSample cut(List<String> text, Dialect dialect) {
    List<Row> rows = new ArrayList<>();
    int broken = 0;
    for (int at = 0; at < text.size(); at++) {
      Lines more = Lines.of(text.subList(at + 1, text.size()));
      try {
        Row row =
            new Row(
                at, text.get(at).indexOf(dialect.quote()) == 0, dialect.split(text.get(at), more));
        if (row.filledWidth() > 0) {
          rows.add(row);
        }
        at += (int) more.count();
      } catch (IOException e) {
        broken++;
        // The scan reports the fault, unless it is only the sample's end inside a quoted cell.
        if (more.count() > 0 && at + 1 + more.count() == text.size() && rows.size() > 1) {
          break;
        }
      }
    }
    return new TextSample(dialect, rows, broken);
  }

  /** The commonest number of cells in a row; the greater, if two are equally common. */
  int usualWidth() {
    return rows.stream()
        .collect(Collectors.groupingBy(row -> row.cells().size(), Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry::getKey))
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  /** Up to 1 for rows of equal width, and up to 1 for cells that no other dialect would cut. */
  private double score() {
    int width = usualWidth();
    if (width == 0) {
      // Only the true separator can break every row, by exceeding the limit on columns.
      return broken > 0 ? 0.9 : 0;
    }
    List<String> cells =
        rows.stream().flatMap(row -> row.cells().stream().limit(CELLS_JUDGED)).toList();
    double even = (double) rows.stream().filter(row -> row.cells().size() == width).count();
    double clean = (double) cells.stream().filter(TextSample::isClean).count();
    double score = even / (rows.size() + broken) + clean / cells.size();
    if (width == 1) {
      // Any separator that never occurs gives one even column. Call that one a comma.
      return score - (dialect.separator() == ',' ? 0.55 : 0.56);
    }
    if (dialect.separator() == ' ') {
      // Spaces occur in any text, so they need better evidence than the others.
      return score - (cells.stream().anyMatch(NumberText::isNumber) ? 0.1 : 0.5);
    }
    return score;
  }

  private static boolean isClean(String cell) {
    return !FOREIGN.matcher(cell).find() || NumberText.isNumber(cell);
  }

  private static boolean opensCell(List<String> lines, char separator, char quote) {
    Pattern opening =
        Pattern.compile("(^|" + Pattern.quote(String.valueOf(separator)) + ") ?" + quote);
    return lines.stream().anyMatch(line -> opening.matcher(line).find());
  }
}
