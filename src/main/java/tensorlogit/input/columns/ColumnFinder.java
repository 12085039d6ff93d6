package tensorlogit.input.columns;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import tensorlogit.input.cells.FormulaGuard;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Table;

/** Finds a table's columns by name: exactly, or else in another case if only one column fits. */
public final class ColumnFinder {
  private final Table table;
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, List<Integer>> folded = new HashMap<>();

  public ColumnFinder(Table table) {
    this.table = table;
    for (int i = 0; i < table.columns().size(); i++) {
      exact.put(name(i), i);
      folded.computeIfAbsent(Words.fold(name(i)), key -> new ArrayList<>()).add(i);
    }
  }

  public String name(int index) {
    return table.columns().get(index).name();
  }

  public OptionalInt find(String typed) {
    String name = Words.tidy(typed);
    // A model may know a column by a name that a text file guards against spreadsheets.
    Integer index = exact.getOrDefault(name, exact.get(FormulaGuard.remove(name)));
    if (index != null) {
      return OptionalInt.of(index);
    }
    List<Integer> matches = folded.getOrDefault(Words.fold(name), List.of());
    if (matches.size() > 1) {
      throw new InputException(
          "%s could mean any of the columns %s of %s. Write it in the same case."
              .formatted(
                  Words.quote(name),
                  Words.quoteAll(matches.stream().map(this::name).toList()),
                  table.name()));
    }
    return matches.stream().mapToInt(Integer::intValue).findFirst();
  }

  /** The column's position. The purpose says who asks for it, such as "--label". */
  public int require(String typed, String purpose) {
    return find(typed)
        .orElseThrow(
            () ->
                new InputException(
                    "%s has no column %s for %s. Read as %s, its columns are %s."
                        .formatted(
                            table.name(),
                            Words.quote(typed),
                            purpose,
                            table.form(),
                            Words.quoteAll(
                                table.columns().stream().map(Table.Column::name).toList()))));
  }

  /**
   * The columns of a flag's values. Each is a comma-separated list, or one name with commas in it.
   */
  List<Integer> requireAll(List<String> values, String flag) {
    List<Integer> indexes = new ArrayList<>();
    for (String value : values) {
      for (String name : find(value).isPresent() ? List.of(value) : ColumnChoice.split(value)) {
        indexes.add(require(name, flag));
      }
    }
    return indexes.stream().distinct().toList();
  }
}
