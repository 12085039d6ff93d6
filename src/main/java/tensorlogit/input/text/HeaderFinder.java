package tensorlogit.input.text;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.MissingWords;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Words;
import tensorlogit.input.text.TextSample.Row;

/** Finds where the table starts in delimited text, and whether its first row is a header. */
public final class HeaderFinder {
  /** How far down a header is looked for. */
  private static final int TITLE_ROWS = 50;

  /** What a second header row holds: units, or types. */
  private static final Pattern UNIT =
      Pattern.compile(
          "[(\\[].*[)\\]]|.*[%°$€£/].*|[kcmµ]?[gml]|m?s|min|h|mmHg|(?i:years?|yrs?|months?|days?|usd|eur|lbs?|in|int|integer|float|double|num|numeric|string|text|chr|dbl|bool|class)");

  private enum Verdict {
    HEADER,
    DATA,
    UNCLEAR
  }

  private final String file;
  private final TextSample sample;
  private final List<Row> rows;
  private final int width;
  private final Set<String> expected;
  private final boolean keepEmpty;

  private HeaderFinder(String file, TextSample sample, Expected expected) {
    this.file = file;
    this.sample = sample;
    this.rows = sample.rows();
    this.width = sample.usualWidth();
    this.keepEmpty = expected.everyRow();
    this.expected = expected.names().stream().map(Words::fold).collect(Collectors.toSet());
  }

  /** The parser for a file that begins with these lines. */
  public static DelimitedParser detect(
      String file, List<String> lines, ReadOptions options, Expected expected) {
    int given = options.skip() == null ? 0 : options.skip();
    TextSample sample = TextSample.detect(lines, options);
    if (sample.rows().isEmpty()) {
      // The scan names the fault, or finds that there are no rows.
      return new DelimitedParser(
          sample.dialect(), given, List.of(), 1, Footer.of(List.of(), 1), false);
    }
    HeaderFinder layout = new HeaderFinder(file, sample, expected);
    int first = options.skip() == null ? layout.firstTableRow() : 0;
    boolean header = options.header() == null ? layout.isHeader(first, given) : options.header();
    // What lies above the first row is skipped only if it was judged to be a title.
    int skip = given + (first == 0 ? 0 : sample.rows().get(first).linesAbove());
    return header ? layout.withHeader(first, skip) : layout.withoutHeader(first, skip);
  }

  /** Passes over titles, export details and a row of group names. */
  private int firstTableRow() {
    int last = Math.min(TITLE_ROWS, rows.size() - 1);
    int first = 0;
    while (first < last && !spansTable(first)) {
      first++;
    }
    if (!spansTable(first)) {
      return 0;
    }
    // Spreadsheets pad their titles with separators, so a fuller row below may be the true header.
    for (int below = first + 1; below < last && distinctNames(first) < width; below++) {
      if (distinctNames(below) > distinctNames(first) && spansTable(below)) {
        if (namesExpected(rows.get(first)) || !namesNumbers(below)) {
          break;
        }
        first = below;
      }
    }
    for (int below = first + 1; below < last && isWords(below - 1); below++) {
      if (spansTable(below) && namesNumbers(below) && isNoteAbove(first, below)) {
        first = below;
      }
    }
    return first == 0 || judge(first) == Verdict.HEADER || allAreTitles(first) ? first : 0;
  }

  private boolean isWords(int index) {
    Row row = rows.get(index);
    return 2 * row.cells().stream().filter(NumberText::isNumber).count() <= row.filledCells()
        && judge(index) != Verdict.DATA;
  }

  /**
   * Whether a row as wide as the table is a note, and the header comes below; or it is the header,
   * above units or a faulty row.
   */
  private boolean isNoteAbove(int upper, int lower) {
    Row note = rows.get(upper);
    Row header = rows.get(lower);
    if (distinctNames(lower) < width - 1 || note.cells().equals(header.cells())) {
      return false;
    }
    if (namesExpected(note) != namesExpected(header)) {
      return namesExpected(header);
    }
    List<Row> below = rows.subList(lower + 1, rows.size());
    boolean faulty =
        IntStream.range(0, header.cells().size())
            .anyMatch(i -> column(below, i).contains(header.cells().get(i)));
    boolean units =
        2 * header.cells().stream().filter(cell -> UNIT.matcher(cell).matches()).count()
            >= header.filledCells();
    boolean apart =
        header.linesAbove() > note.linesAbove() + 1
            && !below.isEmpty()
            && below.get(0).linesAbove() == header.linesAbove() + 1;
    return !faulty
        && (apart
            || (!units && (sample.dialect().separator() == ' ' || spaces(note) > spaces(header))));
  }

  private static long spaces(Row row) {
    return String.join("", row.cells()).chars().filter(c -> c == ' ').count();
  }

  /** Whether the row is as wide as the table, and more than a padded title. */
  private boolean spansTable(int index) {
    Row row = rows.get(index);
    int size = row.cells().size();
    boolean endsInSeparators = size < width && size >= filledWidthFrom(index);
    boolean fits =
        (size >= width && row.filledWidth() <= width) || endsInSeparators || hasRowNames(index);
    boolean comment =
        row.cells().get(0).startsWith("#") && index + 2 < rows.size() && namesNumbers(index + 1);
    return fits && !comment && (row.filledCells() > 1 || filledWidthFrom(index) <= 2);
  }

  private long distinctNames(int index) {
    return rows.get(index).cells().stream().filter(cell -> !cell.isEmpty()).distinct().count();
  }

  /** Whether the row is surely a header, even below another row. */
  private boolean namesNumbers(int index) {
    Row row = rows.get(index);
    return row.cells().stream()
            .noneMatch(
                cell -> NumberText.isNumber(cell) || (MissingWords.isGap(cell) && !cell.isEmpty()))
        && (namesExpected(row)
            || rows.get(index + 1).cells().stream().anyMatch(NumberText::isNumber))
        && judge(index) == Verdict.HEADER;
  }

  /**
   * Above a table without a header, only lone phrases and comments can be told from broken rows.
   */
  private boolean allAreTitles(int count) {
    return rows.subList(0, count).stream()
        .allMatch(
            row ->
                row.cells().get(0).startsWith("#")
                    || (row.cells().size() == 1 && !NumberText.isNumber(row.cells().get(0))));
  }

  private boolean isHeader(int index, int skipped) {
    Verdict verdict = judge(index);
    if (verdict == Verdict.UNCLEAR) {
      throw new InputException(
          "%s, line %s: this could be a header, or a row with a word in place of a number: %s. Mend it, or say which with --header or --no-header."
              .formatted(
                  file,
                  skipped + rows.get(index).linesAbove() + 1,
                  Words.quoteAll(rows.get(index).cells())));
    }
    return verdict == Verdict.HEADER;
  }

  private boolean namesExpected(Row row) {
    return row.filledCells() > width / 2
        && row.cells().stream()
            .anyMatch(cell -> expected.contains(Words.fold(cell)) && !NumberText.isNumber(cell));
  }

  /** Compares a row with those below it, column by column. */
  private Verdict judge(int index) {
    Row row = rows.get(index);
    List<Row> below = rows.subList(index + 1, rows.size());
    int shift = hasRowNames(index) ? 1 : 0;
    int wordsOverNumbers = 0;
    int numbersOverNumbers = 0;
    int newLevels = 0;
    int knownLevels = 0;
    for (int i = 0; i < row.cells().size(); i++) {
      String cell = row.cells().get(i);
      List<String> column = column(below, i + shift);
      if (MissingWords.isGap(cell) || (column.isEmpty() && !below.isEmpty())) {
        continue;
      }
      long numbers = column.stream().filter(NumberText::isNumber).count();
      if (2 * numbers >= column.size()) {
        if (NumberText.isNumber(cell)) {
          numbersOverNumbers++;
        } else {
          wordsOverNumbers++;
        }
      } else if (column.contains(cell)) {
        knownLevels++;
      } else if (2 * new HashSet<>(column).size() <= column.size()) {
        newLevels++;
      }
    }
    boolean named = namesExpected(row);
    if (numbersOverNumbers == 0) {
      boolean names = wordsOverNumbers > 0 || knownLevels == 0 || newLevels > knownLevels;
      return names ? Verdict.HEADER : Verdict.DATA;
    }
    // Numbers can be names too: years, wavelengths, or the positions that pandas writes.
    if (countsColumns(row, below) || (named && knownLevels == 0)) {
      return Verdict.HEADER;
    }
    if (knownLevels > 0 || wordsOverNumbers + newLevels == 0) {
      return Verdict.DATA;
    }
    if (numbersAscendEvenly(row) || wordsOverNumbers > numbersOverNumbers) {
      return Verdict.HEADER;
    }
    return wordsOverNumbers > 0 ? Verdict.UNCLEAR : Verdict.DATA;
  }

  private static List<String> column(List<Row> rows, int index) {
    return rows.stream()
        .filter(row -> index < row.cells().size())
        .map(row -> row.cells().get(index))
        .filter(cell -> !MissingWords.isGap(cell))
        .toList();
  }

  /** Whether the row reads 0, 1, 2 and so on, perhaps after an empty corner, and not by chance. */
  private boolean countsColumns(Row row, List<Row> below) {
    int corner = row.cells().get(0).isEmpty() ? 1 : 0;
    int size = row.cells().size() - corner;
    if (!IntStream.range(0, size)
        .allMatch(i -> row.cells().get(i + corner).equals(Integer.toString(i)))) {
      return false;
    }
    return size + corner >= 4
        || (size > 1
            && IntStream.range(0, size)
                .anyMatch(
                    i ->
                        expected.contains(Integer.toString(i))
                            || isForeign(i, column(below, i + corner))));
  }

  /** Whether a small whole number would stand out among a column's cells. */
  private static boolean isForeign(int number, List<String> column) {
    double[] values =
        column.stream()
            .mapToDouble(cell -> NumberText.parse(cell.replace(',', '.'), '.'))
            .sorted()
            .toArray();
    if (values.length < 4 || column.contains(Integer.toString(number))) {
      return false;
    }
    double range = values[values.length - 1] - values[0];
    return column.stream().allMatch(cell -> cell.contains(".") || cell.contains(","))
        || 4 * new HashSet<>(column).size() <= values.length
        || (values.length >= 10 && number < values[0] - range / 4);
  }

  private static boolean numbersAscendEvenly(Row row) {
    double[] values =
        row.cells().stream()
            .mapToDouble(cell -> NumberText.parse(cell, '.'))
            .filter(Double::isFinite)
            .toArray();
    return values.length >= 2
        && values[1] > values[0]
        && (values.length > 2 || values[1] - values[0] == 1)
        && IntStream.range(2, values.length)
            .allMatch(i -> Math.abs(values[i] - values[i - 1] - (values[1] - values[0])) < 1e-6);
  }

  /** R's write.table leaves the row names' column out of the header. */
  private boolean hasRowNames(int index) {
    List<Row> below = rows.subList(index + 1, rows.size());
    if (rows.get(index).cells().size() != width - 1
        || below.stream().allMatch(row -> row.filledWidth() < width)) {
      return false;
    }
    List<String> names = column(below, 0);
    return new HashSet<>(names).size() == below.size()
        && (names.stream().noneMatch(NumberText::isNumber)
            || names.stream().allMatch(name -> name.matches("\\d+")))
        && rows.get(index).quoted();
  }

  private DelimitedParser withHeader(int index, int skip) {
    List<String> cells = rows.get(index).cells();
    if (hasRowNames(index)) {
      return parser(index + 1, skip, cells, width);
    }
    int columns = Math.min(cells.size(), filledWidthFrom(index));
    return parser(index + 1, skip, cells.subList(0, columns), columns);
  }

  private DelimitedParser withoutHeader(int index, int skip) {
    return parser(index, skip, List.of(), Math.min(width, filledWidthFrom(index)));
  }

  private DelimitedParser parser(int firstRow, int skip, List<String> header, int columns) {
    Footer footer = Footer.of(rows.subList(firstRow, rows.size()), columns);
    return new DelimitedParser(
        sample.dialect(), skip, List.copyOf(header), columns, footer, keepEmpty);
  }

  /** A separator at the end of every line makes no column. */
  private int filledWidthFrom(int index) {
    return rows.stream().skip(index).mapToInt(Row::filledWidth).max().orElse(1);
  }
}
