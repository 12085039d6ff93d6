package tensorlogit.input.columns;

import java.io.Serializable;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import tensorlogit.input.cells.DateText;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Table;

/** A column's distinct values in sorted order, with the spellings of one value taken together. */
public record Levels(Match match, List<Level> levels) {

  /** Colour codes, blanks, invisible characters and final punctuation. */
  private static final Pattern NOISE = Pattern.compile("\\e\\[[0-9;]*m|[\\s\\p{C}]|[.,;:!]$");

  /** When two cells are the same value. */
  public enum Match {
    TEXT,
    /** 1, 1.0 and +1 are one value. */
    NUMBER,
    /** So are true and TRUE. */
    BOOLEAN;

    /** The text by which a cell's value is known. */
    public String key(Object cell, char decimal) {
      String text = cell.toString();
      return switch (this) {
        case TEXT -> text;
        case NUMBER -> Objects.requireNonNullElse(NumberText.canonical(text, decimal), text);
        case BOOLEAN -> text.toLowerCase(Locale.ROOT);
      };
    }
  }

  /**
   * One value.
   *
   * @param spelling its commonest form in the file
   * @param all the rows that hold it
   * @param kept those of them that the fit will use
   */
  public record Level(String key, String spelling, long all, long kept) implements Serializable {}

  /** Each spelling as a level of its own, the commonest first. */
  public static List<Level> spellings(ColumnProfile column, Match match) {
    List<Level> levels = new ArrayList<>();
    for (Tally tally : List.of(column.survey().numberValues, column.survey().wordValues)) {
      tally
          .counts()
          .forEach(
              (text, n) ->
                  levels.add(new Level(match.key(text, column.decimal()), text, n.all, n.kept)));
    }
    levels.sort(
        Comparator.comparingLong((Level level) -> -level.all()).thenComparing(Level::spelling));
    return levels;
  }

  public static Levels of(ColumnProfile column) {
    List<String> texts = spellings(column, Match.TEXT).stream().map(Level::spelling).toList();
    Match match = Match.TEXT;
    if (texts.stream().allMatch(text -> text.matches("(?i)true|false"))) {
      match = Match.BOOLEAN;
    } else if (column.type() != Table.CellType.TEXT
        && !column.holdsCodes()
        && texts.stream().allMatch(text -> NumberText.canonical(text, column.decimal()) != null)) {
      match = Match.NUMBER;
    }
    Map<String, Level> byKey = new HashMap<>();
    for (Level level : spellings(column, match)) {
      String key = level.key();
      // A typed number has no spelling of its own, only Java's.
      String spelling = column.type() == Table.CellType.NUMBER ? key : level.spelling();
      byKey.merge(
          key,
          new Level(key, spelling, level.all(), level.kept()),
          (first, next) ->
              new Level(
                  key, first.spelling(), first.all() + next.all(), first.kept() + next.kept()));
    }
    Comparator<Level> order =
        match == Match.NUMBER
            ? Comparator.comparing(level -> new BigDecimal(level.key()))
            : Comparator.comparing(Level::key);
    return new Levels(match, byKey.values().stream().sorted(order).toList());
  }

  /** The values in the rows that the fit will use. */
  public List<Level> kept() {
    return levels.stream().filter(level -> level.kept() > 0).toList();
  }

  /**
   * The kept value that a user typed.
   *
   * @param flag what asks for it, and {@code what} what the column is, for the refusal
   */
  public Level find(ColumnProfile column, String typed, String flag, String what) {
    String key = match.key(Words.tidy(typed), column.decimal());
    List<Level> matches = kept().stream().filter(level -> level.key().equals(key)).toList();
    if (matches.isEmpty()) {
      matches = kept().stream().filter(level -> level.key().equalsIgnoreCase(key)).toList();
    }
    String number = NumberText.canonical(key, column.decimal());
    if (matches.isEmpty() && number != null) {
      matches =
          kept().stream()
              .filter(level -> number.equals(NumberText.canonical(level.key(), column.decimal())))
              .toList();
    }
    if (matches.size() != 1) {
      throw new InputException(
          "%s %s is not a value of the %s %s, whose values are %s."
              .formatted(
                  flag,
                  Words.quote(typed),
                  what,
                  Words.quote(column.name()),
                  Words.quoteAll(kept().stream().map(Level::spelling).toList())));
    }
    return matches.get(0);
  }

  /** Two values that a person would take for one, or none. */
  public List<String> lookalikes() {
    Map<String, String> seen = new HashMap<>();
    for (Level level : levels) {
      String plain = Normalizer.normalize(level.key(), Normalizer.Form.NFKC);
      String twin = seen.put(Words.fold(NOISE.matcher(plain).replaceAll("")), level.key());
      if (twin != null && match == Match.TEXT) {
        return List.of(twin, level.key());
      }
    }
    return List.of();
  }

  public boolean areDates() {
    return levels.size() > 1 && levels.stream().allMatch(level -> DateText.isDate(level.key()));
  }

  /**
   * Two spellings in the file that count as one level because they are equal as numbers, or none.
   */
  public List<String> merged(ColumnProfile column) {
    Map<String, String> seen = new HashMap<>();
    if (match == Match.NUMBER && column.type() == Table.CellType.UNTYPED) {
      for (Level level : spellings(column, match)) {
        String twin = seen.put(level.key(), level.spelling());
        if (twin != null) {
          return List.of(twin, level.spelling());
        }
      }
    }
    return List.of();
  }
}
