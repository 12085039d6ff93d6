package tensorlogit.input.encoding;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.ColumnFinder;
import tensorlogit.input.table.Table;

/** Finds a model's columns in a new table: by name, or by position if either has no header. */
public final class ColumnMatcher {
  private final Table table;
  private final Encoding encoding;
  private final ColumnFinder names;

  /** The model's names for the table's columns, when they are matched by position. */
  private final List<String> positions = new ArrayList<>();

  public ColumnMatcher(Table table, Encoding encoding) {
    this.table = table;
    this.encoding = encoding;
    this.names = new ColumnFinder(table);
    if (table.isLibsvm()) {
      if (encoding.terms().size() != 1 || !(encoding.terms().get(0) instanceof Term.Block)) {
        throw new InputException(
            "%s is LIBSVM, but the model was trained on the columns %s."
                .formatted(
                    table.name(),
                    Words.quoteAll(encoding.terms().stream().map(Term::column).toList())));
      }
      positions.addAll(List.of(encoding.label().column(), encoding.terms().get(0).column()));
    } else if (!table.hasHeader() || (!encoding.header() && !hasEveryTerm())) {
      positions.addAll(encoding.columns());
      // Partition columns come last, and go by their names.
      List<String> partitions =
          IntStream.range(0, table.columns().size())
              .filter(table::isPartition)
              .mapToObj(i -> table.columns().get(i).name())
              .toList();
      positions.removeAll(partitions);
      positions.addAll(partitions);
      if (table.columns().size() == positions.size() - 1) {
        positions.remove(encoding.label().column());
      }
      if (table.columns().size() != positions.size()) {
        throw new InputException(
            "%s has no header, so columns must match by position; but %s has %s, and the training data had %s with the label."
                .formatted(
                    table.hasHeader() ? "The training data" : table.name(),
                    table.name(),
                    Words.count(table.columns().size(), "column"),
                    encoding.columns().size()));
      }
    }
  }

  private boolean hasEveryTerm() {
    return encoding.terms().stream().allMatch(term -> names.find(term.column()).isPresent());
  }

  public boolean byPosition() {
    return !positions.isEmpty() && !table.isLibsvm();
  }

  public OptionalInt find(String column) {
    if (positions.isEmpty()) {
      return names.find(column);
    }
    int position = positions.indexOf(column);
    return position < 0 ? OptionalInt.empty() : OptionalInt.of(position);
  }

  public int require(String column, String purpose) {
    OptionalInt found = find(column);
    if (found.isEmpty() && byPosition()) {
      throw new InputException(
          table.name()
              + " has one column fewer than the training data, so it lacks "
              + purpose
              + ".");
    }
    return found.orElseGet(() -> names.require(column, purpose));
  }
}
