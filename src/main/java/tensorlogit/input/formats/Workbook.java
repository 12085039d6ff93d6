package tensorlogit.input.formats;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Words;
import tensorlogit.input.text.Dialect;
import tensorlogit.input.text.TextStream;

/**
 * A sheet of an Excel workbook as delimited text, so that its titles, header and totals are found
 * as in any other table. A formula gives the value that was saved with it.
 *
 * @param sheet null for the first that holds a table
 * @param decimal the mark with which its numbers are written out
 */
public record Workbook(@Nullable String sheet, char decimal) implements Serializable {
  /**
   * A sheet leaves out a row's last empty cells, so the table's width is taken from so many rows.
   */
  private static final int MEASURED_ROWS = 1000;

  private static final int LAST_ROW = 1 << 20;

  /** What a format has in quotes, brackets or after a backslash says nothing of dates. */
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|\\[[^\\]]*\\]|[\\\\_*].|(?i:general)");

  private static final Pattern DATE_LETTER = Pattern.compile("(?i)[ymdh]");

  /** How XML carries a control character. */
  private static final Pattern ESCAPE = Pattern.compile("_x([0-9A-Fa-f]{4})_");

  public TextStream open(FileSystem system, Path path) throws IOException {
    WorkbookLimits.requireRoom(system.getFileStatus(path).getLen(), "the file has");
    byte[] bytes;
    try (InputStream file = system.open(path)) {
      bytes = file.readAllBytes();
    }
    try {
      boolean styled =
          WorkbookLimits.check(bytes).stream().anyMatch(part -> part.endsWith("styles.xml"));
      // It is all in memory, so there is nothing to close.
      ReadableWorkbook book =
          new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(styled, false));
      Sheet chosen = choose(book.getSheets().toList());
      int width = top(chosen).stream().mapToInt(List::size).max().orElse(0);
      List<String> others =
          book.getSheets()
              .map(Sheet::getName)
              .filter(name -> !name.equals(chosen.getName()))
              .toList();
      String form =
          "sheet "
              + Words.quote(chosen.getName())
              + " of a workbook"
              + (others.isEmpty() ? "" : " (--sheet chooses among " + Words.quoteAll(others) + ")");
      return new TextStream(
          new SheetText(chosen.openStream().iterator(), width),
          StandardCharsets.UTF_8,
          false,
          form);
    } catch (RuntimeException e) {
      throw damaged(e);
    } catch (IOException e) {
      throw e.getCause() != null || e instanceof ZipException ? damaged(e) : e;
    }
  }

  private static IOException damaged(Exception failure) {
    return new IOException(
        "it is a damaged or unusual workbook or zip archive ("
            + Words.rootCause(failure)
            + "). Save it again, as .xlsx or CSV.");
  }

  private Sheet choose(List<Sheet> sheets) throws IOException {
    Sheet fallback = null;
    for (Sheet candidate : sheets) {
      if (sheet != null) {
        if (Words.fold(Words.tidy(sheet)).equals(Words.fold(Words.tidy(candidate.getName())))) {
          return candidate;
        }
      } else if (candidate.getVisibility() == SheetVisibility.VISIBLE) {
        List<List<String>> rows = top(candidate);
        if (holdsTable(rows)) {
          return candidate;
        }
        fallback =
            fallback == null && rows.stream().anyMatch(row -> !row.isEmpty())
                ? candidate
                : fallback;
      }
    }
    if (fallback == null) {
      throw new IOException(
          "the workbook has no %s. Its sheets are %s."
              .formatted(
                  sheet == null
                      ? "visible sheet with anything in it"
                      : "sheet " + Words.quote(sheet),
                  Words.quoteAll(sheets.stream().map(Sheet::getName).toList())));
    }
    return fallback;
  }

  /**
   * A cover or a list of definitions has few rows with numbers, and in words hardly a value twice.
   */
  private static boolean holdsTable(List<List<String>> top) {
    List<List<String>> rows =
        top.stream()
            .filter(row -> row.stream().filter(cell -> !cell.isEmpty()).count() > 1)
            .toList();
    long measured =
        rows.stream().filter(row -> row.stream().anyMatch(NumberText::isNumber)).count();
    long different = rows.stream().map(row -> row.get(0)).distinct().count();
    return rows.size() >= 3 && (3 * measured >= 2L * rows.size() || 2 * different <= rows.size());
  }

  /** The first rows; of a long cell only the start, which is enough to judge it. */
  private List<List<String>> top(Sheet of) throws IOException {
    List<List<String>> top = new ArrayList<>();
    try (Stream<Row> rows = of.openStream()) {
      Iterator<Row> next = rows.iterator();
      for (int cells = 0;
          top.size() < MEASURED_ROWS && cells < 200 * MEASURED_ROWS && next.hasNext();
          cells += top.get(top.size() - 1).size()) {
        top.add(
            cells(next.next()).stream()
                .map(cell -> cell.substring(0, Math.min(cell.length(), 40)))
                .toList());
      }
    }
    return top;
  }

  private List<String> cells(Row row) {
    List<String> cells = new ArrayList<>();
    for (Cell cell : row) {
      cells.add(cell == null ? "" : text(cell));
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private String text(Cell cell) {
    if (!(cell.getValue() instanceof BigDecimal stored)) {
      String text = cell.getText();
      return text.contains("_x")
          ? ESCAPE
              .matcher(text)
              .replaceAll(
                  code ->
                      Matcher.quoteReplacement(
                          Character.toString(Integer.parseInt(code.group(1), 16))))
          : text;
    }
    double value = stored.doubleValue();
    String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
    if (value >= 0 && value < 3e6 && isDate(cell, format)) {
      LocalDateTime time = cell.asDate();
      return value < 1
          ? time.toLocalTime().toString()
          : time.toLocalTime().equals(LocalTime.MIDNIGHT)
              ? time.toLocalDate().toString()
              : time.toString();
    }
    // Excel stores 4.52 as 4.5199999999999996.
    String number =
        Objects.requireNonNullElse(
            NumberText.canonical(Double.toString(value), '.'), stored.toString());
    // A format of zeros alone is how a postcode keeps its own.
    boolean padded =
        format.length() > number.length() && format.matches("0+") && number.matches("\\d+");
    return padded ? format.substring(number.length()) + number : number.replace('.', decimal);
  }

  private static boolean isDate(Cell cell, String format) {
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    // East Asian dates are built in, and have no text. A duration such as [h]:mm is a number.
    return (id >= 27 && id <= 36)
        || (id >= 50 && id <= 58)
        || (id != 0
            && !format.contains("[h")
            && DATE_LETTER.matcher(LITERALS.matcher(format).replaceAll("")).find());
  }

  /** Each row as one line, with empty lines for the rows that the sheet leaves out. */
  private final class SheetText extends InputStream {
    private final Iterator<Row> rows;
    private final int width;
    private InputStream line = InputStream.nullInputStream();
    private int written;

    SheetText(Iterator<Row> rows, int width) {
      this.rows = rows;
      this.width = width;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      return advance() ? line.read(into, from, length) : -1;
    }

    @Override
    public int read() throws IOException {
      return advance() ? line.read() : -1;
    }

    private boolean advance() throws IOException {
      try {
        if (line.available() == 0 && rows.hasNext()) {
          Row row = rows.next();
          int gap = Math.max(0, Math.min(row.getRowNum(), LAST_ROW) - written - 1);
          written += gap + 1;
          List<String> cells = cells(row);
          if (cells.stream().mapToLong(String::length).sum() > InputLimits.LINE_LENGTH / 16) {
            throw new IOException("a row has more text than the limit of 4 MB.");
          }
          cells.addAll(
              Collections.nCopies(cells.isEmpty() ? 0 : Math.max(0, width - cells.size()), ""));
          String text =
              cells.stream()
                  .map(Dialect::sheetCell)
                  .collect(Collectors.joining(String.valueOf(Dialect.SHEET.separator())));
          line =
              new ByteArrayInputStream(
                  ("\n".repeat(gap) + text + "\n").getBytes(StandardCharsets.UTF_8));
        }
        return line.available() > 0;
      } catch (RuntimeException e) {
        throw damaged(e);
      }
    }
  }
}
