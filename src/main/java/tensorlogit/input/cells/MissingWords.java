package tensorlogit.input.cells;

import java.io.Serializable;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The words that stand for a missing value. An empty cell always does. */
public final class MissingWords implements Serializable {
  private static final long serialVersionUID = 1;

  /** Case matters: "Na" is an element and "Nan" a name. */
  public static final List<String> USUAL =
      List.of(
          "", "NA", "na", "N/A", "n/a", "N.A.", "n.a.", "#N/A", "#NA", "<NA>", "NaN", "nan", "NAN",
          "-nan", "NaT", "NULL", "null", "Null", "(null)", "\\N", "?");

  /** How SAS and Stata write a missing value. Unlike "None" or "-", it is never a class. */
  public static final String DOT = ".";

  private static final Set<String> PLACEHOLDERS =
      new HashSet<>(List.of("None", "none", "NONE", "nil", ".", "..", "-", "--", "–", "—"));

  private static final int LONGEST_PLACEHOLDER =
      PLACEHOLDERS.stream().mapToInt(String::length).max().orElseThrow();

  private final HashSet<String> words;

  /** Spares nearly every cell a look-up. */
  private final BitSet initials = new BitSet();

  /** The words that are numbers, such as -999, which may also be written -999.0. */
  private final double[] codes;

  public MissingWords(Collection<String> words) {
    this.words = new HashSet<>(words);
    this.codes =
        words.stream()
            .mapToDouble(word -> NumberText.parse(word, '.'))
            .filter(Double::isFinite)
            .toArray();
    words.stream().filter(word -> !word.isEmpty()).forEach(word -> initials.set(word.charAt(0)));
  }

  /** Whether the word means "missing" among numbers, though among words it is a level. */
  public static boolean isPlaceholder(String cell) {
    return cell.length() <= LONGEST_PLACEHOLDER && PLACEHOLDERS.contains(cell);
  }

  public boolean test(@Nullable Object cell) {
    if (cell instanceof String text) {
      return text.isEmpty()
          || (initials.get(text.charAt(0)) && words.contains(text))
          || (codes.length > 0 && isCode(NumberText.parse(text, '.')));
    }
    if (cell instanceof Number number) {
      return Double.isNaN(number.doubleValue()) || isCode(number.doubleValue());
    }
    return cell == null;
  }

  private boolean isCode(double value) {
    for (double code : codes) {
      if (code == value) {
        return true;
      }
    }
    return false;
  }

  /** Whether the word is usually missing, among numbers at least. */
  public static boolean isGap(String cell) {
    return USUAL.contains(cell) || isPlaceholder(cell);
  }
}
