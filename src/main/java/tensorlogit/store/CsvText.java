package tensorlogit.store;

import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.FormulaGuard;

/** Lines of a CSV file that is safe to open in a spreadsheet. */
public final class CsvText {

  private CsvText() {}

  /** The cells with commas between them, and no line end. A null is an empty cell. */
  public static String line(List<?> cells) {
    return line(cells, ',');
  }

  public static String line(List<?> cells, char separator) {
    StringJoiner line = new StringJoiner(String.valueOf(separator));
    for (Object cell : cells) {
      line.add(
          cell == null
              ? ""
              : cell instanceof Double number && Double.isFinite(number)
                  ? number.toString()
                  : text(cell.toString()));
    }
    return line.toString();
  }

  private static String text(String cell) {
    String safe = FormulaGuard.add(cell);
    // Some readers trim what is not quoted.
    boolean padded = safe.startsWith(" ") || safe.endsWith(" ");
    for (int i = 0; i < safe.length(); i++) {
      // Semicolons and tabs too, since a spreadsheet may be set to split at them.
      if (padded || ",;\t\"\r\n".indexOf(safe.charAt(i)) >= 0) {
        return '"' + safe.replace("\"", "\"\"") + '"';
      }
    }
    return safe;
  }

  public static String line(Row row, char separator) {
    return line(
        IntStream.range(0, row.size()).<@Nullable Object>mapToObj(i -> cell(row, i)).toList(),
        separator);
  }

  /** Parquet's bytes and arrays have no readable form of their own. */
  private static @Nullable Object cell(Row row, int index) {
    Object value = row.get(index);
    if (value instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    }
    return value instanceof scala.collection.Seq<?> ? row.getList(index).toString() : value;
  }
}
