package tensorlogit.input;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/** Rows under named columns, whatever the format of their files. */
interface Table {
  /** What the format says of a column's cells. */
  enum CellType {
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
  record Column(String name, boolean named, CellType type, List<String> parts) {}

  /** The path as the user typed it. */
  String name();

  List<Column> columns();

  /** The format, in words. */
  String form();

  /** What the user should know of how the files were decoded. Complete after a survey. */
  List<String> warnings();

  /** Scans and checks every row. */
  Survey survey(Survey.Plan plan);

  /** The rows, once a survey has passed them. */
  JavaRDD<Cells> rows();

  /** The file and the line or row, for a message. */
  String locate(Place place);

  /** What separates the cells of delimited text, which hints at the decimal mark; else 0. */
  default char separator() {
    return 0;
  }

  default boolean hasHeader() {
    return columns().stream().anyMatch(Column::named);
  }

  default boolean isLibsvm() {
    return columns().get(columns().size() - 1).type() == CellType.PAIRS;
  }
}
