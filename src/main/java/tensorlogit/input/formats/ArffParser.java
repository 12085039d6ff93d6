package tensorlogit.input.formats;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.Words;
import tensorlogit.input.text.Lines;
import tensorlogit.input.text.MalformedText;
import tensorlogit.input.text.RowParser;
import tensorlogit.input.text.TextRow;

/** Weka's ARFF: declared attributes, then rows that are dense, or sparse between braces. */
public record ArffParser(List<Declared> attributes) implements RowParser {
  /**
   * One attribute.
   *
   * @param levels those of a nominal attribute, in the declared order; else empty
   */
  public record Declared(String name, boolean numeric, Set<String> levels) implements Serializable {
    /** What a sparse row means by leaving it out. */
    String zero() {
      return numeric ? "0" : levels.stream().findFirst().orElse("");
    }
  }

  public static boolean recognises(List<String> sample) {
    return sample.stream()
        .map(Words::tidy)
        .filter(line -> !line.isEmpty() && !line.startsWith("%"))
        .limit(2)
        .anyMatch(line -> line.matches("(?is)@(relation|attribute)\\s.*"));
  }

  /** Reads a file's header, up to and including its line @data. */
  public static ArffParser of(Lines lines) throws IOException {
    List<Declared> attributes = new ArrayList<>();
    Set<String> names = new HashSet<>();
    long characters = 0;
    for (String line = lines.next(); line != null; line = lines.next()) {
      Tokens tokens = new Tokens(line, lines.count());
      String keyword = tokens.atEnd() ? "" : tokens.word(true).toLowerCase(Locale.ROOT);
      if (keyword.equals("@data") && !attributes.isEmpty()) {
        tokens.requireEnd();
        return new ArffParser(attributes);
      }
      if (keyword.equals("@attribute")) {
        Declared attribute = attribute(tokens);
        characters += line.length();
        if (!names.add(attribute.name())) {
          throw tokens.fault(
              "the attribute " + Words.quote(attribute.name()) + " is declared twice.");
        }
        if (names.size() > InputLimits.COLUMNS || characters > InputLimits.LINE_LENGTH / 8) {
          throw tokens.fault(
              "the ARFF header is beyond the limit of %s attributes and %s MB."
                  .formatted(InputLimits.COLUMNS, InputLimits.LINE_LENGTH >> 23));
        }
        attributes.add(attribute);
      } else if (!keyword.isEmpty() && !keyword.equals("@relation")) {
        throw tokens.fault(
            "an ARFF header has @relation, @attribute and then @data, but this line is "
                + Words.quote(line)
                + ".");
      }
    }
    throw new MalformedText(
        Math.max(1, lines.count()), "the ARFF header ends without a line @data.");
  }

  private static Declared attribute(Tokens tokens) throws MalformedText {
    String name = Words.tidy(tokens.word(true));
    Set<String> levels = new LinkedHashSet<>();
    if (tokens.take('{')) {
      while (!tokens.take('}')) {
        levels.add(Words.tidy(tokens.word(false)));
        tokens.take(',');
        if (levels.size() > InputLimits.LEVELS) {
          throw tokens.fault(
              "the attribute has more levels than the limit of " + InputLimits.LEVELS + ".");
        }
      }
      return new Declared(name, false, levels);
    }
    String type = tokens.word(true).toLowerCase(Locale.ROOT);
    if (!type.matches("(numeric|real|integer)([\\[(].*)?|string|date")) {
      throw tokens.fault(
          "the attribute %s has the type %s. Those that are read are numeric, nominal, string and date."
              .formatted(Words.quote(name), Words.quote(type)));
    }
    return new Declared(name, !type.matches("string|date"), levels);
  }

  @Override
  public void readPreamble(Lines lines) throws IOException {
    if (!of(lines).equals(this)) {
      throw new MalformedText(
          lines.count(),
          "the attributes differ from the first file's. Files that are read together need the same columns in the same order.");
    }
  }

  @Override
  public @Nullable TextRow parse(String line, Lines more) throws MalformedText {
    Tokens tokens = new Tokens(line, more.count());
    if (tokens.atEnd()) {
      return null;
    }
    String[] original = tokens.take('{') ? sparse(tokens) : dense(tokens);
    tokens.take(',');
    if (tokens.take('{')) {
      throw tokens.fault(
          "the row has a weight in braces, which is not read. Make it an attribute, and name that with --weight.");
    }
    if (!tokens.atEnd()) {
      throw tokens.fault(
          "the row has more values than the header's "
              + Words.count(original.length, "attribute")
              + ".");
    }
    Object[] values = new Object[original.length];
    for (int i = 0; i < values.length; i++) {
      String value = Words.tidy(original[i]);
      Set<String> levels = attributes.get(i).levels();
      if (!levels.isEmpty() && !levels.contains(value) && !value.equals("?")) {
        throw tokens.fault(
            "%s is not among the declared values of %s, which are %s."
                .formatted(
                    Words.quote(value),
                    Words.quote(attributes.get(i).name()),
                    Words.quoteAll(levels)));
      }
      values[i] = value;
    }
    return TextRow.data(more.count(), values, original);
  }

  private String[] dense(Tokens tokens) throws MalformedText {
    String[] cells = new String[attributes.size()];
    boolean blanks = !tokens.hasComma();
    for (int i = 0; i < cells.length; i++) {
      if (i > 0 && !tokens.take(',') && (!blanks || tokens.atEnd())) {
        throw tokens.fault(
            "the row has %s, but the header has %s."
                .formatted(Words.count(i, "value"), Words.count(cells.length, "attribute")));
      }
      cells[i] = tokens.word(blanks && cells.length > 1);
    }
    return cells;
  }

  private String[] sparse(Tokens tokens) throws MalformedText {
    String[] cells = new String[attributes.size()];
    while (!tokens.take('}')) {
      String index = tokens.word(true);
      int at = index.matches("\\d{1,9}") ? Integer.parseInt(index) : cells.length;
      if (at >= cells.length || cells[at] != null) {
        throw tokens.fault(
            "the index %s is repeated, or is not from 0 to %s."
                .formatted(Words.quote(index), cells.length - 1));
      }
      cells[at] = tokens.word(false);
      tokens.take(',');
    }
    Arrays.setAll(cells, i -> cells[i] == null ? attributes.get(i).zero() : cells[i]);
    return cells;
  }

  /** A position in one line. */
  private static final class Tokens {
    private final String line;
    private final long number;
    private int at;

    Tokens(String line, long number) {
      this.line = line;
      this.number = number;
    }

    /** Whether only blanks or a comment are left. */
    boolean atEnd() {
      while (at < line.length() && Words.isPadding(line.charAt(at))) {
        at++;
      }
      return at == line.length() || line.charAt(at) == '%';
    }

    void requireEnd() throws MalformedText {
      if (!atEnd()) {
        throw fault("more follows where the line should end.");
      }
    }

    boolean hasComma() {
      return line.indexOf(',') >= 0;
    }

    boolean take(char mark) {
      boolean found = !atEnd() && line.charAt(at) == mark;
      at += found ? 1 : 0;
      return found;
    }

    /** A quoted value, or a bare one up to a comma, a brace, a comment and perhaps a blank. */
    String word(boolean blankEnds) throws MalformedText {
      if (!atEnd() && (line.charAt(at) == '\'' || line.charAt(at) == '"')) {
        return quoted(line.charAt(at++));
      }
      int from = at;
      while (at < line.length() && !ends(blankEnds)) {
        at++;
      }
      if (at == from) {
        throw fault("a value is absent. ARFF writes a missing one as ?.");
      }
      return line.substring(from, at).stripTrailing();
    }

    private boolean ends(boolean blankEnds) {
      char c = line.charAt(at);
      // Weka would also begin a comment inside "5%", and lose the rest of the row.
      return c == ','
          || c == '{'
          || c == '}'
          || (blankEnds && Words.isPadding(c))
          || (c == '%'
              && (at == 0 || Words.isPadding(line.charAt(at - 1)) || line.charAt(at - 1) == ','));
    }

    private String quoted(char quote) throws MalformedText {
      StringBuilder text = new StringBuilder();
      while (at < line.length()) {
        char c = line.charAt(at++);
        if (c == quote) {
          return text.toString();
        }
        if (c == '\\' && at < line.length()) {
          int escape = "nrt".indexOf(line.charAt(at));
          c = escape < 0 ? line.charAt(at) : "\n\r\t".charAt(escape);
          at++;
        }
        text.append(c);
      }
      throw fault("a quote is opened and never closed.");
    }

    MalformedText fault(String cause) {
      return new MalformedText(number, cause);
    }
  }
}
