package tensorlogit.input.columns;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.ColumnChoice.Missing;
import tensorlogit.input.table.Occurrences;
import tensorlogit.input.table.Table;

/** Applies the policy for missing values to the columns in use, and says what it did. */
public final class MissingValues {
  private final Table table;
  private final Missing policy;
  private final List<String> dropping = new ArrayList<>();
  private final List<String> filled = new ArrayList<>();
  private boolean featuresDropped;

  public MissingValues(Table table, Missing policy) {
    this.table = table;
    this.policy = policy;
  }

  /** Notes a column's gaps. Those of a label or a weight are essential: nothing can stand in. */
  public void add(ColumnProfile profile, boolean essential) {
    String column = profile.name();
    Occurrences gaps = profile.survey().missing;
    if (!gaps.any()) {
      return;
    }
    if (table.isLibsvm()) {
      throw new InputException(gaps.where(table) + ": the row has no label.");
    }
    if (policy == Missing.ERROR) {
      throw new InputException(
          "%s: column %s has no value (%s in all). Fill it in, or pass --missing drop or --missing impute."
              .formatted(
                  gaps.where(table), Words.quote(column), Words.count(gaps.count(), "such row")));
    }
    featuresDropped |= !essential && policy == Missing.DROP;
    (essential || policy == Missing.DROP ? dropping : filled)
        .add(Words.quote(column) + " (" + gaps.count() + ")");
  }

  /** Refuses a table of which nothing is left, and otherwise warns of the rows that are dropped. */
  public Optional<String> dropped(Survey survey) {
    if (survey.keptRows() == 0) {
      throw new InputException(
          "Every row of %s has a missing value, in %s. Leave those columns out with --ignore, or pass --missing impute."
              .formatted(table.name(), Words.list(dropping)));
    }
    return dropping.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "Dropped %s of %s for missing values in %s.%s"
                .formatted(
                    survey.rows() - survey.keptRows(),
                    Words.count(survey.rows(), "row"),
                    Words.list(dropping),
                    featuresDropped ? " --missing impute fills in features instead." : ""));
  }

  public Optional<String> filled() {
    return filled.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "Filled in missing values with the training data's mean or commonest level, in "
                + Words.list(filled)
                + ".");
  }
}
