package tensorlogit.input.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Words;

/**
 * Rows of delimited text, each exactly as wide as the table.
 *
 * @param skip the lines above the header, or above the first row if there is none
 * @param header its cells as the file has them; empty without a header
 * @param width the number of columns, one more than the header's if R wrote row names
 * @param keepEmpty whether a row of nothing but separators counts
 */
public record DelimitedParser(
    Dialect dialect, int skip, List<String> header, int width, Footer footer, boolean keepEmpty)
    implements RowParser {

  @Override
  public void readPreamble(Lines lines) throws IOException {
    RowParser.super.readPreamble(lines);
    while (!header.isEmpty()) {
      String line = lines.next();
      if (line == null) {
        return;
      }
      List<String> cells = dialect.split(line, lines);
      if (isHeader(cells)) {
        return;
      }
      if (filledWidth(cells) > 0) {
        throw new MalformedText(
            lines.count(),
            "the header is %s, but the first file's is %s. Files that are read together need the same columns in the same order."
                .formatted(Words.quoteAll(cells), Words.quoteAll(header)));
      }
    }
  }

  @Override
  public @Nullable TextRow parse(String line, Lines more) throws IOException {
    String[] plain = more.plainCells(dialect, width);
    if (plain != null) {
      List<String> cells = Arrays.asList(plain);
      if (filledWidth(cells) > 0 && !isHeader(cells)) {
        return new TextRow(more.count(), plain, plain, footer.judge(cells), null);
      }
    }
    return parseAny(line, more);
  }

  private @Nullable TextRow parseAny(String line, Lines more) throws IOException {
    long number = more.count();
    List<String> originals = dialect.originals(line, more);
    List<String> cells = Dialect.values(originals);
    int filled = filledWidth(cells);
    boolean empty = filled == 0;
    if (empty
        && (!keepEmpty
            || cells.size() < width
            || (cells.size() == 1 && Words.tidy(line).isEmpty()))) {
      return null;
    }
    // Files that were joined with cat repeat their header.
    if (isHeader(cells) && width > 1 && !header.stream().allMatch(NumberText::isNumber)) {
      return null;
    }
    // Cut at its spaces, a note would not be known for one.
    boolean fits = cells.size() >= width && filled <= width;
    boolean sentence =
        dialect.separator() == ' '
            && !fits
            && !Footer.isTotal(cells.get(0))
            && !NumberText.isNumber(cells.get(0))
            && (filled > width || cells.get(0).endsWith(":"))
            && cells.stream().filter(NumberText::isNumber).count() <= 1;
    TextRow.Standing standing =
        empty ? TextRow.Standing.EMPTY : footer.judge(sentence ? List.of(Words.tidy(line)) : cells);
    if (fits) {
      return new TextRow(
          number,
          cells.subList(0, width).toArray(),
          originals.subList(0, width).toArray(),
          standing,
          null);
    }
    String cause =
        "the row has %s, but the table has %s%s. The row begins %s."
            .formatted(
                Words.count(cells.size(), "cell"),
                Words.count(width, "column"),
                dialect.equals(Dialect.SHEET) ? "" : " separated by " + dialect.describe(),
                Words.quote(line.replace(Dialect.SHEET.separator(), ',')));
    return new TextRow(
        number, cells.toArray(), originals.toArray(), standing, new MalformedText(number, cause));
  }

  @Override
  public RowParser withoutFooter() {
    return new DelimitedParser(dialect, skip, header, width, Footer.NONE, keepEmpty);
  }

  /** Each column's name in the header, which is empty where it has none. */
  public List<String> names() {
    List<String> names = new ArrayList<>(header);
    // NumPy writes its header as a comment.
    if (!names.isEmpty() && names.get(0).startsWith("# ") && numpyStyle()) {
      names.set(0, Words.tidy(names.get(0).substring(1)));
    }
    while (names.size() < width) {
      names.add(0, "");
    }
    return names;
  }

  /** A name such as "# of visits" is no comment. */
  private boolean numpyStyle() {
    return header.get(0).indexOf(' ', 2) < 0;
  }

  private boolean isHeader(List<String> cells) {
    if (header.isEmpty() || cells.size() < header.size() || filledWidth(cells) > header.size()) {
      return false;
    }
    for (int i = 0; i < header.size(); i++) {
      if (!header.get(i).equalsIgnoreCase(cells.get(i))) {
        return false;
      }
    }
    return true;
  }

  /** The number of cells up to the last that is not empty. */
  static int filledWidth(List<String> cells) {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }
}
