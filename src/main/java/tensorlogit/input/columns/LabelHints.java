package tensorlogit.input.columns;

import java.util.Comparator;
import java.util.Optional;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Table;
import tensorlogit.logistic.spec.CountNames;

/** Notices a label that is being read as classes, but looks like counts or shares. */
public final class LabelHints {
  private LabelHints() {}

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
            .filter(name -> !name.equals(label.name()) && CountNames.suggestsTrials(name))
            .min(Comparator.comparingInt(String::length));
    return trials.isPresent() || CountNames.suggestsSuccesses(label.name())
        ? Optional.of(
            "If it counts successes, name the column of trials with --trials%s."
                .formatted(trials.map(name -> ", such as " + Words.quote(name)).orElse("")))
        : Optional.empty();
  }
}
