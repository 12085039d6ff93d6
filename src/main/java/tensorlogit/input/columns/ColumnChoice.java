package tensorlogit.input.columns;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.MissingWords;
import tensorlogit.input.cells.Words;

/**
 * What the user says of the columns. What is null or empty is chosen for them.
 *
 * @param positive the label value to fit against all the others
 * @param features like ignore, categorical and numeric, names or comma-separated lists of them
 * @param knownNumbers columns that a bound or a model takes for numbers, so that leading zeros mark
 *     no code in them; they need not exist
 * @param na more words that mean "missing"
 * @param notNa words that usually do, but not here
 */
public record ColumnChoice(
    @Nullable String label,
    @Nullable String positive,
    List<String> features,
    List<String> ignore,
    List<String> categorical,
    List<String> numeric,
    List<String> knownNumbers,
    @Nullable String weight,
    Missing missing,
    List<String> na,
    List<String> notNa,
    Modelling modelling) {

  public ColumnChoice(
      @Nullable String label,
      @Nullable String positive,
      List<String> features,
      List<String> ignore,
      List<String> categorical,
      List<String> numeric,
      List<String> knownNumbers,
      @Nullable String weight,
      Missing missing,
      List<String> na,
      List<String> notNa) {
    this(
        label,
        positive,
        features,
        ignore,
        categorical,
        numeric,
        knownNumbers,
        weight,
        missing,
        na,
        notNa,
        Modelling.PLAIN);
  }

  /** What becomes of a row that lacks a feature. */
  public enum Missing {
    DROP,
    /** The mean of a number, and the commonest level of a category. */
    IMPUTE,
    ERROR
  }

  static List<String> split(String list) {
    return Stream.of(list.split(",")).filter(name -> !name.isBlank()).toList();
  }

  /** Every column name that the user gave. */
  public List<String> names() {
    return Stream.concat(
            Stream.of(label, weight, modelling.offset(), modelling.trials(), modelling.cluster())
                .filter(Objects::nonNull),
            Stream.of(features, ignore, categorical, numeric)
                .flatMap(List::stream)
                .flatMap(value -> split(value).stream()))
        .map(Words::tidy)
        .toList();
  }

  public List<String> missingWords() {
    return Stream.concat(MissingWords.USUAL.stream(), na.stream().map(Words::tidy))
        .filter(word -> !notNa.contains(word))
        .distinct()
        .toList();
  }

  /** Every column in its usual role. */
  public static ColumnChoice usual(@Nullable String positive, Missing missing) {
    List<String> none = List.of();
    return new ColumnChoice(
        null, positive, none, none, none, none, none, null, missing, none, none);
  }
}
