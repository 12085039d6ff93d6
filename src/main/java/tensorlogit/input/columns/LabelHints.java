package tensorlogit.input.columns;

import java.util.Comparator;
import java.util.Optional;
import java.util.regex.Pattern;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Table;

/** Notices a label that is being read as classes, but looks like counts or shares. */
public final class LabelHints {
  private static final Pattern TRIALS =
      named(
          "n|trials?|totals?|tot|size|attempts?|tries|tested|exposed|at[ _.]?risk|impressions?|denom(inator)?|visits|sent|sown|population|pop");
  private static final Pattern SUCCESSES =
      named(
          "k|success(es)?|counts?|events|cases|dead|deaths|killed|hits|clicks|conversions|positives|germinated|wins");

  private LabelHints() {}

  /** One of these words, alone or at either end of a longer name. */
  private static Pattern named(String words) {
    return Pattern.compile("(?i)(.*[ _.-]|n|num)?(%1$s)|(%1$s)[ _.-].*".formatted(words));
  }

  /** A sentence with the flag to use, if the label looks like either. */
  public static Optional<String> of(ColumnProfile label, Levels levels) {
    if (levels.match() != Levels.Match.NUMBER || levels.levels().isEmpty()) {
      return Optional.empty();
    }
    double least = Double.parseDouble(levels.levels().get(0).key());
    double greatest = Double.parseDouble(levels.levels().get(levels.levels().size() - 1).key());
    if (label.numbers().fractional()) {
      return least >= 0 && greatest <= 1
          ? Optional.of("Its values lie between 0 and 1: if they are shares, pass --fractional.")
          : Optional.empty();
    }
    if (least < 0 || levels.levels().size() <= 2) {
      return Optional.empty();
    }
    Optional<String> trials =
        label.table().columns().stream()
            .map(Table.Column::name)
            .filter(name -> !name.equals(label.name()) && TRIALS.matcher(name).matches())
            .min(Comparator.comparingInt(String::length));
    return trials.isPresent() || SUCCESSES.matcher(label.name()).matches()
        ? Optional.of(
            "If it counts successes, name the column of trials with --trials%s."
                .formatted(trials.map(name -> ", such as " + Words.quote(name)).orElse("")))
        : Optional.empty();
  }
}
