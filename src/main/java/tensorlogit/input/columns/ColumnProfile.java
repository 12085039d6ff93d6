package tensorlogit.input.columns;

import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Truth;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Occurrences;
import tensorlogit.input.table.Table;
import tensorlogit.input.table.Table.CellType;

/**
 * A surveyed column with its decimal mark, and the judgements that follow from them.
 *
 * @param index its position in the table
 * @param knownNumbers whether leading zeros are known to mark no code here
 */
public record ColumnProfile(
    Table table, int index, ColumnSurvey survey, char decimal, boolean knownNumbers) {
  /** A column with a smaller share of words is numbers with mistakes. */
  private static final double STRAY_SHARE = 0.05;

  /** More distinct numbers than this are measurements rather than codes. */
  public static final int FEW_VALUES = 20;

  private static final Pattern IDENTIFIER =
      Pattern.compile(
          "(?i:(.*[ _.-])?(id|uuid|guid)|id[ _.-].*|index|idx|row[ _.]?(names?|num(ber)?|no|id)?|#|no\\.|unnamed: \\d+|\\.\\.\\.1)"
              + "|.*\\p{Ll}(Id|ID)");

  public String name() {
    return table.columns().get(index).name();
  }

  public CellType type() {
    return table.columns().get(index).type();
  }

  public NumberSurvey numbers() {
    return survey.numbers(decimal);
  }

  public boolean isVector() {
    return type() == CellType.VECTOR || type() == CellType.PAIRS;
  }

  /** The cells that keep the column from being numbers. */
  private Occurrences strays() {
    Occurrences strays = new Occurrences();
    strays.merge(survey.words);
    strays.merge(survey.numbers(decimal == '.' ? ',' : '.').proof);
    return strays;
  }

  /** Whether leading zeros show that its cells are text, however much they look like numbers. */
  boolean holdsCodes() {
    return type() == CellType.UNTYPED && !knownNumbers && survey.padded.any();
  }

  /** Whether the column is meant as numbers, though a few cells may be wrong. */
  boolean isNumeric() {
    return !holdsCodes() && looksNumeric();
  }

  private boolean looksNumeric() {
    if (type() != CellType.UNTYPED) {
      return type() == CellType.NUMBER;
    }
    long numbers = numbers().count();
    long words = survey.words.count() - survey.infinite.count();
    long strays = strays().count() - survey.infinite.count();
    if (numbers == 0 || strays == 0) {
      return numbers > 0;
    }
    // Measurements among a word or two, such as "unknown" or "<0.5", however common the words are.
    boolean measurements = survey.numberValues.size() > FEW_VALUES && survey.wordValues.size() <= 3;
    return words == 0
        || measurements
        || strays <= STRAY_SHARE * (numbers + strays)
        || (strays <= 2 && numbers >= 2 * strays);
  }

  /** Whether it is true and false in words, where numbers are expected. */
  public boolean holdsTruthWords() {
    return numbers().count() == 0
        && survey.words.any()
        && !survey.overflowed()
        && survey.wordValues.counts().keySet().stream().allMatch(word -> Truth.of(word) >= 0);
  }

  /** Refuses a column of numbers that holds anything else. */
  public void requireNumbers(String remedy) {
    Occurrences strays = survey.infinite.any() ? survey.infinite : strays();
    if (strays.any()) {
      String what = survey.infinite.any() ? "a finite number" : "a number";
      if (NumberText.isNumber(strays.text()) && !survey.infinite.any()) {
        what += " with a decimal " + (decimal == '.' ? "point" : "comma");
      }
      throw new InputException(
          "%s: %s in column %s is not %s%s. Mend it, or name it as missing with --na%s."
              .formatted(
                  strays.where(table),
                  Words.quote(strays.text()),
                  Words.quote(name()),
                  what,
                  strays.count() > 1
                      ? " (nor "
                          + (strays.count() == 2 ? "is " : "are ")
                          + Words.count(strays.count() - 1, "more cell")
                          + ")"
                      : "",
                  remedy));
    }
    if (survey.currencies.size() > 1) {
      throw new InputException(
          "Column %s of %s mixes the currencies %s. Convert them to one."
              .formatted(Words.quote(name()), table.name(), survey.currencies));
    }
  }

  /** Refuses a weight column that holds anything but numbers from 0 up. */
  public void requireWeights() {
    requireNumbers("");
    Occurrences negative = numbers().negative;
    if (negative.any()) {
      throw new InputException(
          "%s: the weight %s in column %s is negative."
              .formatted(negative.where(table), negative.text(), Words.quote(name())));
    }
  }

  /** The index of the first LIBSVM feature: as declared, or else 0 only if index 0 occurs. */
  public int indexBase(@Nullable Integer declared) {
    boolean zero = survey.indexZero.any();
    if (declared != null && declared == 1 && zero) {
      throw new InputException(
          survey.indexZero.where(table)
              + ": there is an index 0, but the features are counted from 1. If this file counts them"
              + " from 0, pass --index-base 0.");
    }
    return declared != null ? declared : zero ? 0 : 1;
  }

  /** Refuses vectors of unequal size. */
  public void requireEvenVectors() {
    if (type() == CellType.VECTOR
        && survey.present > 0
        && survey.shortestVector != survey.longestVector) {
      throw new InputException(
          "The vectors in column %s of %s differ in size, from %s to %s."
              .formatted(
                  Words.quote(name()), table.name(), survey.shortestVector, survey.longestVector));
    }
    if (type() == CellType.VECTOR && survey.longestVector > InputLimits.FEATURE_INDEX) {
      throw new InputException(
          "The vectors in column %s of %s have %s elements, above the limit of %s."
              .formatted(
                  Words.quote(name()),
                  table.name(),
                  survey.longestVector,
                  InputLimits.FEATURE_INDEX));
    }
  }

  /** Why the column is no feature unless the user names it, if there is a reason. */
  Optional<String> whyUnfit() {
    boolean numeric = isNumeric();
    long gaps = survey.missing.count() + (numeric ? survey.placeholders.count() : 0);
    long rows = survey.present + survey.missing.count();
    if (2 * gaps > rows) {
      return Optional.of(
          gaps == rows ? "it is empty" : "it is missing in " + gaps + " of " + rows + " rows");
    }
    if (isVector()) {
      return Optional.empty();
    }
    long present = rows - gaps;
    boolean identifierName = IDENTIFIER.matcher(name()).matches();
    if (numeric) {
      boolean unique = hasUniqueNumbers();
      if (numbers().fractional() || present < 3) {
        return Optional.empty();
      }
      // Without a header, only a long and exact count can be told from a measurement.
      boolean unnamedCounter =
          table.hasHeader()
              ? (index == 0 || type() == CellType.NUMBER) && unique
              : countsRows() && table.columns().size() > 2;
      if (!table.columns().get(index).named() && unnamedCounter) {
        return Optional.of("it has no name and numbers the rows");
      }
      return identifierName && (unique || survey.distinct() > FEW_VALUES)
          ? Optional.of("it is an identifier")
          : Optional.empty();
    }
    if (holdsCodes() && identifierName && survey.distinct() > FEW_VALUES) {
      return Optional.of("it is an identifier");
    }
    if (holdsCodes() ? survey.overflowed() : survey.wordValues.overflowed()) {
      return Optional.of("it has too many different values, like an identifier or free text");
    }
    boolean mostlyDistinct = 2L * survey.distinct() > present && survey.distinct() > FEW_VALUES;
    if (mostlyDistinct || (survey.distinct() == present && present >= (identifierName ? 3 : 6))) {
      return Optional.of(
          "it has %s different values in %s rows, like an identifier or free text"
              .formatted(survey.distinct(), present));
    }
    return Optional.empty();
  }

  /** Whether no number repeats, or there are too many to tell. */
  private boolean hasUniqueNumbers() {
    return survey.numberValues.overflowed() || survey.numberValues.size() >= numbers().count();
  }

  /** Whether the column holds each of 1 to n, or 0 to n - 1, for an n too large for chance. */
  boolean countsRows() {
    return numbers().count() > FEW_VALUES && hasUniqueNumbers() && numbers().spansRowNumbers();
  }

  /** A warning if a column that is not read as numbers looks as if it should be. */
  Optional<String> mixtureWarning() {
    if (holdsCodes() && looksNumeric()) {
      return Optional.of(
          "Column %s is read as text, because leading zeros mark a code, such as %s (%s). If it holds numbers, name it in --numeric."
              .formatted(
                  Words.quote(name()),
                  Words.quote(survey.padded.text()),
                  survey.padded.where(table)));
    }
    boolean codes = !survey.words.any() && survey.numberValues.size() <= FEW_VALUES;
    if (codes || 2 * numbers().count() < survey.present) {
      return Optional.empty();
    }
    return Optional.of(
        survey.words.any()
            ? "Column %s is read as text, because beside its numbers it holds words such as %s (%s)."
                .formatted(
                    Words.quote(name()),
                    Words.quote(survey.words.text()),
                    survey.words.where(table))
            : "Column %s holds numbers, but its type is text. If they are measurements, name it in --numeric."
                .formatted(Words.quote(name())));
  }
}
