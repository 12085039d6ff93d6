package tensorlogit.input.text;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import tensorlogit.input.cells.MissingWords;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.text.TextRow.Standing;

/**
 * Tells totals and notes from rows of data, by comparing them with the top of the table. A short
 * row is a note only if no row could begin as it does.
 *
 * @param longest by column, the most words in a cell; 0 for a column of numbers
 * @param usual the standings that ordinary rows of this table have, and which so prove nothing
 * @param spaced whether its rows have empty lines between them
 */
public record Footer(int[] longest, Set<Standing> usual, boolean spaced) implements Serializable {
  private static final Keywords TOTALS =
      new Keywords(
          "total",
          "totals",
          "grand total",
          "subtotal",
          "sum",
          "summe",
          "gesamt",
          "insgesamt",
          "totale",
          "totaal",
          "итого",
          "合計",
          "合计");
  private static final Keywords STATISTICS =
      new Keywords(
          "mean", "average", "avg", "median", "count", "n", "min", "max", "minimum", "maximum",
          "sd", "std", "stdev");
  private static final Pattern CAPTION =
      Pattern.compile(
          "(?is)(data )?(sources?|notes?|footnotes?|quelle|fuente|nb|generated|exported|updated)[^:]{0,12}:.*");
  private static final Pattern MARK =
      Pattern.compile("(?is)([*©†]|#(?![A-Z/0]+[!?]?$)|\\(\\d+ rows?|copyright\\b|totals?\\b).*");
  private static final Pattern WORD = Pattern.compile("\\p{L}{3}|\\p{IsHan}");

  /** Takes every row for data. */
  static final Footer NONE = new Footer(new int[0], Set.of(), false);

  /** Learns from rows at the top of a table. In a small file, they end with the footer itself. */
  static Footer of(List<TextSample.Row> sample, int width) {
    List<TextSample.Row> rows = new ArrayList<>(sample);
    while (rows.size() > 1 && isDoubtful(rows.get(rows.size() - 1), rows.get(0), width)) {
      rows.remove(rows.size() - 1);
    }
    int[] longest = new int[width];
    for (TextSample.Row row : rows) {
      for (int i = 0; i < Math.min(width, row.cells().size()); i++) {
        String cell = row.cells().get(i);
        if (!MissingWords.isGap(cell) && !NumberText.isNumber(cell)) {
          longest[i] = Math.max(longest[i], words(cell));
        }
      }
    }
    Footer naive = new Footer(longest, Set.of(), false);
    Set<Standing> usual =
        rows.stream()
            .filter(row -> row.cells().size() >= width)
            .map(row -> naive.judge(row.cells()))
            .collect(Collectors.toSet());
    boolean spaced =
        rows.size() > 1
            && rows.get(rows.size() - 1).linesAbove() - rows.get(0).linesAbove()
                >= 2 * (rows.size() - 1);
    return new Footer(longest, usual, spaced);
  }

  private static boolean isDoubtful(TextSample.Row row, TextSample.Row first, int width) {
    String start = firstFilled(row.cells());
    return row.cells().size() < width
        || row.filledWidth() > width
        || row.filledCells() == 1
        || isTotal(start)
        || STATISTICS.has(start)
        || CAPTION.matcher(start).matches()
        || (first.cells().stream().anyMatch(NumberText::isNumber)
            && row.cells().stream().noneMatch(NumberText::isNumber));
  }

  /** The standing of a row that has something in it. */
  Standing judge(List<String> cells) {
    Standing standing = longest.length < 2 ? Standing.DATA : appearance(cells);
    if (standing == Standing.PHRASE && spaced) {
      return Standing.SEQUEL;
    }
    return standing != Standing.DATA && usual.contains(standing) && cells.size() >= longest.length
        ? Standing.DATA
        : standing;
  }

  private Standing appearance(List<String> cells) {
    String start = firstFilled(cells);
    boolean fits =
        cells.size() >= longest.length && DelimitedParser.filledWidth(cells) <= longest.length;
    if (isTotal(start)) {
      return Standing.TOTAL;
    }
    if (start.indexOf(':') > 0 && CAPTION.matcher(start).matches()) {
      return Standing.NOTE;
    }
    if (fits && hasMeasurement(cells)) {
      return STATISTICS.has(start) ? Standing.SEQUEL : Standing.DATA;
    }
    boolean lone = cells.indexOf(start) + 1 == DelimitedParser.filledWidth(cells);
    return fits && !lone && isAllText() ? Standing.DATA : byWording(cells, start, fits, lone);
  }

  private boolean isAllText() {
    for (int words : longest) {
      if (words == 0) {
        return false;
      }
    }
    return true;
  }

  private Standing byWording(List<String> cells, String start, boolean fits, boolean lone) {
    int own = longest[Math.min(cells.indexOf(start), longest.length - 1)];
    boolean wordy = WORD.matcher(start).find();
    // Among numbers, one word in a whole row is a slip to be reported, and in a broken row a note.
    boolean prose =
        wordy
            && words(start) > (own > 0 ? own + 1 : fits ? 1 : 0)
            && MissingWords.USUAL.stream().noneMatch(word -> word.startsWith(start));
    if (prose || ((lone || !fits) && MARK.matcher(start).matches())) {
      return Standing.NOTE;
    }
    if (NumberText.isNumber(start)) {
      return Standing.DATA;
    }
    return wordy && (lone || !fits) && (words(start) > 1 || cells.size() > longest.length)
        ? Standing.PHRASE
        : Standing.SEQUEL;
  }

  private boolean hasMeasurement(List<String> cells) {
    for (int i = 0; i < longest.length; i++) {
      String cell = cells.get(i);
      if (longest[i] == 0
          && (!Double.isNaN(NumberText.parse(cell, '.')) || NumberText.isNumber(cell))) {
        return true;
      }
    }
    return false;
  }

  static String firstFilled(List<?> cells) {
    for (int i = 0; i < cells.size(); i++) {
      if (cells.get(i) instanceof String text && !text.isEmpty()) {
        return text;
      }
    }
    return "";
  }

  private static int words(String cell) {
    return 1 + (int) cell.chars().filter(c -> c == ' ').count();
  }

  /** Whether the cell is a word such as "Total", with or without a colon. */
  public static boolean isTotal(String text) {
    return TOTALS.has(text);
  }

  /** Words that are known in any case, with or without a colon. Every row is compared with them. */
  private record Keywords(String... words) {
    boolean has(String text) {
      int length = text.endsWith(":") ? text.length() - 1 : text.length();
      if (length == 0 || NumberText.isDigit(text.charAt(length - 1))) {
        return false;
      }
      for (String word : words) {
        if (word.length() == length && word.regionMatches(true, 0, text, 0, length)) {
          return true;
        }
      }
      return false;
    }
  }
}
