package tensorlogit.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.ColumnProfile;
import tensorlogit.input.columns.ColumnRoles;
import tensorlogit.input.columns.Levels;
import tensorlogit.input.columns.Levels.Level;
import tensorlogit.input.columns.Modelling;
import tensorlogit.input.encoding.Labels;
import tensorlogit.input.encoding.Term;
import tensorlogit.input.table.Table;

/** The levels and the class that the others are compared with, and advice on them. */
final class Baselines {
  /** With fewer rows, a baseline's own error is large, and it is part of every comparison. */
  private static final int FEW_ROWS = 30;

  /** Another level is worth advising if it has so many times the rows. */
  private static final int COMMONER = 5;

  private final Table table;
  private final boolean allLevels;
  private final Map<Integer, String> unused;
  private final List<String> advice = new ArrayList<>();
  private @Nullable String referenceClass;

  Baselines(Table table, ColumnRoles roles, Modelling modelling) {
    this.table = table;
    allLevels = modelling.allLevels();
    unused = new TreeMap<>(roles.baselines());
  }

  /** Of two classes the baseline becomes the first, which a binomial model compares with anyway. */
  Labels apply(Labels labels, ColumnProfile column, Levels values, @Nullable String positive) {
    String typed = unused.remove(column.index());
    if (typed == null) {
      return labels;
    }
    int index =
        labels.classOf().getOrDefault(values.find(column, typed, "--baseline", "label").key(), 0);
    if (positive != null && (index == 1 || values.kept().size() > 2)) {
      throw new InputException(
          "--positive compares its value with all the rest, so the label cannot have this --baseline too.");
    }
    referenceClass = labels.classes().get(index);
    return labels.classes().size() == 2 && index == 1 ? labels.swapped() : labels;
  }

  Term.Category category(ColumnProfile column, Levels levels) {
    String typed = unused.remove(column.index());
    if (typed != null && allLevels) {
      throw new InputException(
          "With --all-levels no category has a baseline, so --baseline cannot name one for "
              + Words.quote(column.name())
              + ".");
    }
    Term.Category category =
        Term.Category.of(
            column.name(),
            levels,
            typed == null ? null : levels.find(column, typed, "--baseline", "column"),
            allLevels);
    if (typed == null && !allLevels && category.width() > 0) {
      Level first = levels.kept().get(0);
      Level commonest = levels.kept().get(category.commonest());
      if (first.kept() < FEW_ROWS && commonest.kept() >= COMMONER * first.kept()) {
        advice.add(
            "The baseline of %s, %s, has only %s, so every comparison with it is imprecise. Choose the commonest level with --baseline %s."
                .formatted(
                    Words.quote(column.name()),
                    Words.quote(first.spelling()),
                    Words.count(first.kept(), "row"),
                    asTyped(column.name() + "=" + commonest.spelling())));
      }
    }
    return category;
  }

  private static String asTyped(String word) {
    return word.matches("[\\w=.+-]{1,80}") ? word : Words.quote(word);
  }

  /** Once every category has been made. */
  void requireAllUsed() {
    if (!unused.isEmpty()) {
      int column = unused.keySet().iterator().next();
      throw new InputException(
          "--baseline names %s, which is no category among the features, nor a label of classes. For a column of numbers, name it in --categorical too."
              .formatted(Words.quote(table.columns().get(column).name())));
    }
  }

  @Nullable String referenceClass() {
    return referenceClass;
  }

  /** A sentence for each default baseline that is too rare to compare with. */
  List<String> advice() {
    return List.copyOf(advice);
  }
}
