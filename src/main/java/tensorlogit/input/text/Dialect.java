package tensorlogit.input.text;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import tensorlogit.input.cells.FormulaGuard;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.Words;

/**
 * How delimited text marks its cells.
 *
 * <p>Univocity, which Spark uses, repairs a broken quote by guessing, and reads ahead, so that it
 * cannot say at which byte a row ends. Here a broken quote must be an error, and tasks must know
 * where their rows end.
 *
 * @param separator a space stands for any run of spaces and tabs
 * @param escape what precedes a quote inside quotes; a doubled quote is always understood
 */
public record Dialect(char separator, char quote, char escape) implements Serializable {

  /**
   * A workbook's rows, each on one line so that messages give its number. Unicode sets these three
   * characters aside for a program's own use.
   */
  public static final Dialect SHEET =
      new Dialect((char) 0xFDD0, ReadOptions.NO_QUOTE, ReadOptions.NO_QUOTE);

  private static final char SHEET_LF = 0xFDD1;
  private static final char SHEET_CR = 0xFDD2;

  /** A cell as {@link #SHEET} writes it. */
  public static String sheetCell(String text) {
    return text.replace(SHEET.separator, (char) 0xFFFD)
        .replace('\n', SHEET_LF)
        .replace('\r', SHEET_CR);
  }

  /** The values in the row that begins with this line; a quoted cell may take further lines. */
  public List<String> split(String line, Lines more) throws IOException {
    return values(originals(line, more));
  }

  /** The cells of that row as they are written, but for their quotes. */
  List<String> originals(String line, Lines more) throws IOException {
    return new Splitter(line, more).cells();
  }

  /** Without what a cell owes to the program that saved it: padding, line ends, a guard. */
  static List<String> values(List<String> originals) {
    List<String> values = new ArrayList<>(originals.size());
    for (String cell : originals) {
      String lines = cell.indexOf('\r') < 0 ? cell : cell.replace("\r\n", "\n").replace('\r', '\n');
      values.add(FormulaGuard.remove(Words.tidy(lines)));
    }
    return values;
  }

  public String describe() {
    return switch (separator) {
      case ',' -> "commas";
      case ';' -> "semicolons";
      case '\t' -> "tabs";
      case '|' -> "bars";
      case ' ' -> "spaces";
      default -> Words.quote(String.valueOf(separator));
    };
  }

  private boolean separates(char c) {
    return c == separator || (separator == ' ' && c == '\t');
  }

  /** A position in one row. */
  private final class Splitter {
    private final Lines more;
    private final long firstLine;
    private String line;
    private int at;
    private long length;

    Splitter(String line, Lines more) {
      this.line = line;
      this.more = more;
      this.firstLine = more.count();
    }

    List<String> cells() throws IOException {
      List<String> cells = new ArrayList<>();
      do {
        int from = at;
        skipPadding(separator == ' ');
        if (separator == ' ' && at == line.length() && !cells.isEmpty()) {
          break;
        }
        if (cells.size() == InputLimits.COLUMNS) {
          throw new MalformedText(
              firstLine,
              "the row has more cells than the limit of " + InputLimits.COLUMNS + " columns.");
        }
        cells.add(
            at < line.length() && line.charAt(at) == quote
                ? quoted()
                : plain(separator == ' ' ? at : from));
      } while (at++ < line.length());
      return cells;
    }

    private void skipPadding(boolean separatorsToo) {
      while (at < line.length()
          && Words.isPadding(line.charAt(at))
          && (separatorsToo || !separates(line.charAt(at)))) {
        at++;
      }
    }

    private String plain(int from) {
      while (at < line.length() && !separates(line.charAt(at))) {
        at++;
      }
      String cell = line.substring(from, at);
      return separator == SHEET.separator
          ? cell.replace(SHEET_LF, '\n').replace(SHEET_CR, '\r')
          : cell;
    }

    private String quoted() throws IOException {
      StringBuilder cell = new StringBuilder();
      at++;
      while (true) {
        if (at == line.length()) {
          cell.append(more.ending());
          continueOnNextLine();
          continue;
        }
        char c = line.charAt(at++);
        boolean escapes =
            at < line.length()
                && (c == quote || c == escape)
                && (line.charAt(at) == quote || line.charAt(at) == c);
        if (escapes) {
          cell.append(line.charAt(at++));
        } else if (c == quote) {
          break;
        } else {
          cell.append(c);
        }
      }
      skipPadding(false);
      if (at < line.length() && !separates(line.charAt(at))) {
        throw new MalformedText(
            firstLine,
            "text follows the closing quote of "
                + Words.quote(cell.toString())
                + ". Mend the quotes, or say how they are used with --quote or --escape.");
      }
      return cell.toString();
    }

    private void continueOnNextLine() throws IOException {
      length += line.length() + 1;
      String next = length > InputLimits.LINE_LENGTH ? null : more.next();
      if (next == null) {
        throw new MalformedText(
            firstLine,
            "a quote is opened and never closed. Close it, or pass --quote none if quotes are"
                + " ordinary text here.");
      }
      line = next;
      at = 0;
    }
  }
}
