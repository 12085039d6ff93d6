package tensorlogit.input.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function0;
import org.apache.spark.sql.types.StructType;
import tensorlogit.input.cells.Cells;
import tensorlogit.input.cells.Place;
import tensorlogit.input.text.Dialect;
import tensorlogit.input.text.MalformedText;

/** Rows under named columns, whatever the format of their files. */
public abstract class Table {
  /** What the format says of a column's cells. */
  public enum CellType {
    /** Text that may turn out to be numbers. */
    UNTYPED,
    NUMBER,
    TEXT,
    VECTOR,
    /** LIBSVM's pairs, whose first index and width are not declared. */
    PAIRS,
    UNSUPPORTED
  }

  /**
   * One column.
   *
   * @param name unique in the table; c1, c2 and so on where the file gives none
   * @param named whether the file gave the name
   * @param parts the names of a vector's elements, if it has them
   */
  public record Column(String name, boolean named, CellType type, List<String> parts) {
    static Column named(String name, CellType type) {
      return new Column(name, true, type, List.of());
    }
  }

  /** What a scan learns. Rows are added in tasks, and the tasks' findings are merged. */
  public interface Findings<F> extends Serializable {
    /** Takes a row, or refuses it. */
    void add(Cells row) throws MalformedText;

    /** Follows a task's last row. */
    default void finish() {}

    void merge(F other);
  }

  public final List<Column> columns = new ArrayList<>();
  public final Set<String> warnings = new LinkedHashSet<>();

  /** The columns that come from the names of folders. */
  final Set<String> partitions = new HashSet<>();

  private final String name;
  private final String form;

  Table(String name, String form) {
    this.name = name;
    this.form = form;
  }

  /** Checks every row, and gives it to findings that start out empty. */
  public abstract <F extends Findings<F>> F scan(Function0<F> empty);

  /** The rows, once a scan has passed them. */
  public abstract JavaRDD<Cells> rows();

  /** The same in the order of the files, which may cost a sort. */
  public JavaRDD<Cells> orderedRows() {
    return rows();
  }

  /** The types of the rows' original cells. */
  public abstract StructType schema();

  /** The file and the line or row, for a message. */
  public abstract String locate(Place place);

  /** The path as the user typed it. */
  public String name() {
    return name;
  }

  public List<Column> columns() {
    return Collections.unmodifiableList(columns);
  }

  /** The format, in words. */
  public String form() {
    return form;
  }

  /** What the user should know of how the files were decoded. Complete after a scan. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** What separates the cells of delimited text, which hints at the decimal mark; else 0. */
  public char separator() {
    return 0;
  }

  /** Whether the file stores numbers as such, so that their decimal mark is not in doubt. */
  public boolean hasTypedNumbers() {
    return separator() == Dialect.SHEET.separator();
  }

  public boolean isPartition(int column) {
    return partitions.contains(columns.get(column).name());
  }

  public boolean hasHeader() {
    return columns.stream()
        .anyMatch(column -> column.named() && !partitions.contains(column.name()));
  }

  public boolean isLibsvm() {
    return columns.get(columns.size() - 1).type() == CellType.PAIRS;
  }
}
