package tensorlogit.input.text;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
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

  /** The tidy cells of the row that begins with this line; a quoted cell may take further lines. */
  public List<String> split(String line, Lines more) throws IOException {
    return new Splitter(line, more).cells();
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
        skipPadding(separator == ' ');
        if (separator == ' ' && at == line.length() && !cells.isEmpty()) {
          break;
        }
        if (cells.size() == InputLimits.COLUMNS) {
          throw new MalformedText(
              firstLine,
              "the row has more cells than the limit of " + InputLimits.COLUMNS + " columns.");
        }
        cells.add(at < line.length() && line.charAt(at) == quote ? quoted() : plain());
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

    private String plain() {
      int from = at;
      while (at < line.length() && !separates(line.charAt(at))) {
        at++;
      }
      return Words.tidy(line, from, at);
    }

    private String quoted() throws IOException {
      StringBuilder cell = new StringBuilder();
      at++;
      while (true) {
        if (at == line.length()) {
          continueOnNextLine();
          cell.append('\n');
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
      return Words.tidy(cell.toString());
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
