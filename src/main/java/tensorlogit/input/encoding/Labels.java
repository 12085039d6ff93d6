package tensorlogit.input.encoding;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.ColumnProfile;
import tensorlogit.input.columns.LabelHints;
import tensorlogit.input.columns.Levels;
import tensorlogit.input.columns.Levels.Level;
import tensorlogit.input.columns.Levels.Match;
import tensorlogit.input.columns.Survey;

/**
 * From a column's values to a model's classes. Stored with the model.
 *
 * @param classes their names in class order, which are the user's own values
 * @param classOf each value's key, with its class
 */
public record Labels(String column, Match match, List<String> classes, Map<String, Integer> classOf)
    implements Serializable {

  /**
   * The classes of a label column.
   *
   * @param insisted whether the user has said that the values are classes, whatever they look like
   */
  public static Labels of(
      ColumnProfile column, Levels levels, @Nullable String positive, boolean insisted) {
    List<Level> values = levels.kept();
    if (values.size() > InputLimits.CLASSES) {
      throw new InputException(column.table().name() + ": " + Survey.tooManyClasses(column.name()));
    }
    if (!insisted && positive == null) {
      refuseMeasurements(column, levels);
    }
    Level chosen = positive == null ? null : levels.find(column, positive, "--positive", "label");
    if (chosen == null && values.size() == 1 && values.get(0).key().matches("(?i)1|true|yes")) {
      chosen = values.get(0);
    }
    List<String> classes = new ArrayList<>();
    Map<String, Integer> classOf = new LinkedHashMap<>();
    if (chosen == null) {
      for (Level value : values) {
        classOf.put(value.key(), classes.size());
        classes.add(value.spelling());
      }
      if (values.size() == 1) {
        classes.add("not " + classes.get(0));
      }
    } else {
      int at = values.indexOf(chosen);
      classes.add(values.size() == 2 ? values.get(1 - at).spelling() : "not " + chosen.spelling());
      classes.add(chosen.spelling());
      for (Level value : levels.levels()) {
        classOf.put(value.key(), value.equals(chosen) ? 1 : 0);
      }
    }
    return new Labels(column.name(), levels.match(), List.copyOf(classes), classOf);
  }

  /** A measurement has fractions or a thin tail, and an identifier hardly repeats. */
  private static void refuseMeasurements(ColumnProfile column, Levels levels) {
    int distinct = levels.levels().size();
    long rows = column.survey().present;
    boolean numbers = levels.match() == Match.NUMBER;
    boolean fractions = numbers && column.numbers().fractional();
    boolean singletons = levels.levels().stream().anyMatch(level -> level.all() == 1);
    boolean many = distinct > ColumnProfile.FEW_VALUES;
    if ((many && (fractions || (numbers && singletons) || 2L * distinct > rows))
        || (fractions && distinct > 4 && 2L * distinct > rows)) {
      throw new InputException(
          "The label %s has %s different values in %s rows, so it seems to be continuous or an identifier. Choose another column with --label; or, if they really are classes, name it in --categorical too.%s"
              .formatted(
                  Words.quote(column.name()),
                  distinct,
                  rows,
                  LabelHints.of(column, levels).map(hint -> " " + hint).orElse("")));
    }
  }

  /**
   * For a label of counts or shares, whose values are no classes: a failure is 0, and a success 1.
   */
  public static Labels ofSuccesses(String column) {
    return new Labels(column, Match.NUMBER, List.of("0", "1"), Map.of());
  }

  /** Two classes, in the other order. */
  public Labels swapped() {
    Map<String, Integer> other = new LinkedHashMap<>();
    classOf.forEach((key, index) -> other.put(key, 1 - index));
    return new Labels(column, match, List.of(classes.get(1), classes.get(0)), other);
  }

  /** The class of a cell that is not missing, or -1 if the model has none for it. */
  public int indexOf(Object cell, char decimal) {
    Integer known = classOf.get(cell.toString());
    return known != null && decimal == '.'
        ? known
        : classOf.getOrDefault(match.key(cell, decimal), -1);
  }

  /** The classes, with the rows of each. */
  public String describe(Levels levels) {
    long[] rows = new long[classes.size()];
    levels.kept().forEach(level -> rows[classOf.getOrDefault(level.key(), 0)] += level.kept());
    List<String> counted = new ArrayList<>();
    for (int i = 0; i < rows.length; i++) {
      counted.add(Words.quote(classes.get(i)) + " (" + Words.count(rows[i], "row") + ")");
    }
    return rows.length == 2
        ? counted.get(1) + " against " + counted.get(0)
        : rows.length + " classes, " + Words.list(counted);
  }

  /** What a class of several values holds, since one of them may be a code for "unknown". */
  public Optional<String> describeRest(Levels levels) {
    List<String> rest =
        levels.kept().stream()
            .filter(level -> classOf.getOrDefault(level.key(), 0) == 0)
            .map(
                level ->
                    Words.quote(level.spelling()) + " (" + Words.count(level.kept(), "row") + ")")
            .toList();
    return rest.size() < 2
        ? Optional.empty()
        : Optional.of(
            "The rest, %s, holds %s. If one of them means missing, name it with --na."
                .formatted(Words.quote(classes.get(0)), Words.list(rest)));
  }
}
