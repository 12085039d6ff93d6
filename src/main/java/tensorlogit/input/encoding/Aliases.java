package tensorlogit.input.encoding;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tensorlogit.input.cells.FormulaGuard;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Truth;
import tensorlogit.input.columns.ColumnProfile;
import tensorlogit.input.columns.Levels;
import tensorlogit.input.columns.Levels.Level;
import tensorlogit.input.columns.Levels.Match;

/** Cells of new data that hold a value which the model knows under another spelling. */
public final class Aliases {
  private Aliases() {}

  /** For each such cell of a category or a label, the key that the model knows. */
  public static Map<String, String> of(
      ColumnProfile column, Match match, Collection<String> known) {
    Set<String> keys = Set.copyOf(known);
    Map<String, String> byValue = new HashMap<>();
    known.forEach(key -> byValue.put(FormulaGuard.remove(key), key));
    List<Level> spellings = Levels.spellings(column, match);
    // Beside a 2, a 1 is no longer "true".
    boolean truths =
        (match == Match.BOOLEAN || Truth.isPair(known))
            && spellings.stream()
                .noneMatch(
                    level ->
                        Truth.of(level.spelling()) < 0 && NumberText.isNumber(level.spelling()));
    Map<String, String> aliases = new HashMap<>();
    for (Level level : spellings) {
      String alias = byValue.get(FormulaGuard.remove(level.key()));
      if (alias == null && truths) {
        alias =
            known.stream()
                .filter(key -> Truth.of(key) == Truth.of(level.spelling()))
                .findFirst()
                .orElse(null);
      }
      if (alias != null && !keys.contains(level.key())) {
        aliases.put(level.spelling(), alias);
      }
    }
    return aliases;
  }

  /**
   * For true and false in words, where the model had a number whose mean allows that it was 1 and
   * 0.
   */
  public static Map<String, String> of(ColumnProfile column, Term.Numeric term) {
    Map<String, String> aliases = new HashMap<>();
    if (term.mean() >= 0 && term.mean() <= 1 && column.holdsTruthWords()) {
      Levels.spellings(column, Match.TEXT)
          .forEach(
              level -> aliases.put(level.spelling(), Integer.toString(Truth.of(level.spelling()))));
    }
    return aliases;
  }
}
