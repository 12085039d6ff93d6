package tensorlogit.input.encoding;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.Coefficient;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.ColumnChoice.Missing;
import tensorlogit.input.columns.Levels;

/**
 * All that is needed to read more data as the training data was read. Stored with the model, so the
 * names here are a file format.
 *
 * @param weight the weight column
 * @param decimal the training data's decimal mark, if anything showed it
 * @param columns every column of the training data in order, for files without a header
 * @param header whether the training data named them
 * @param offset the column that is added to the log-odds
 * @param trials the column out of which the label counts successes
 * @param fractional whether the label is a share
 */
public record Encoding(
    Labels label,
    @Nullable String weight,
    List<Term> terms,
    Missing missing,
    List<String> missingWords,
    @Nullable Character decimal,
    List<String> columns,
    boolean header,
    @Nullable String offset,
    @Nullable String trials,
    boolean fractional)
    implements Serializable {

  public Encoding {
    // Also refuses a stored encoding that lacks a part.
    Objects.requireNonNull(label, "it has no label");
    Objects.requireNonNull(missing, "it has no policy for missing values");
    terms = List.copyOf(terms);
    missingWords = List.copyOf(missingWords);
    columns = List.copyOf(columns);
  }

  /** Whether the label is a count or a share, and not a class. */
  public boolean hasNumericLabel() {
    return fractional || trials != null;
  }

  public long width() {
    return terms.stream().mapToLong(Term::width).sum();
  }

  /** The names of all the features, made unique. A lone vector's elements go by their index. */
  public List<String> featureNames() {
    if (terms.size() == 1 && terms.get(0) instanceof Term.Block block && block.names().isEmpty()) {
      int first = block.indexBase() == null ? 0 : block.indexBase();
      return IntStream.range(first, first + block.width()).mapToObj(Integer::toString).toList();
    }
    Set<String> taken = new HashSet<>(Set.of(Coefficient.INTERCEPT));
    List<String> names = new ArrayList<>();
    terms.forEach(
        term -> term.featureNames().forEach(name -> names.add(Words.unique(name, taken))));
    return names;
  }

  /** A sentence for each kind of term. */
  public List<String> describeTerms() {
    List<String> numbers = new ArrayList<>();
    List<String> categories = new ArrayList<>();
    List<String> lines = new ArrayList<>();
    for (Term term : terms) {
      if (term instanceof Term.Category category) {
        categories.add(
            "%s (%s levels, %s)"
                .formatted(
                    term.column(),
                    category.levels().size(),
                    category.allLevels()
                        ? "no baseline"
                        : "baseline " + Words.quote(category.names().get(0))));
      } else if (term instanceof Term.Block block) {
        Integer base = block.indexBase();
        lines.add(
            base == null
                ? "Vector: %s (%s).".formatted(term.column(), Words.count(term.width(), "feature"))
                : "Features: indexes %s to %s.".formatted(base, base + term.width() - 1));
      } else {
        numbers.add(term.column());
      }
    }
    if (!numbers.isEmpty()) {
      lines.add("Numbers: " + Words.list(numbers) + ".");
    }
    if (!categories.isEmpty()) {
      lines.add("Categories: " + Words.list(categories) + ".");
    }
    return lines;
  }

  /** The columns whose cells this encoding compares or uses as numbers. */
  public List<String> columnsOfNumbers() {
    List<String> names =
        new ArrayList<>(label.match() == Levels.Match.NUMBER ? List.of(label.column()) : List.of());
    for (Term term : terms) {
      if (term instanceof Term.Numeric
          || (term instanceof Term.Category category && category.match() == Levels.Match.NUMBER)) {
        names.add(term.column());
      }
    }
    return names;
  }
}
