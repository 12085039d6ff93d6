package tensorlogit.input.table;

import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.Cells;
import tensorlogit.input.cells.Place;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Table.CellType;

/** Spark's rows as cells. Each ends with its file, the offset of its part, and its position. */
final class CellsOfRows implements Iterator<Cells> {
  private final Iterator<Row> rows;
  private final List<CellType> types;
  private final boolean numbered;
  private Place last = new Place("", -1, 0);

  /** Unless the positions number the rows of each file, the rows of each part are counted here. */
  CellsOfRows(Iterator<Row> rows, List<CellType> types, boolean numbered) {
    this.rows = rows;
    this.types = types;
    this.numbered = numbered;
  }

  @Override
  public boolean hasNext() {
    return rows.hasNext();
  }

  @Override
  public Cells next() {
    Row row = rows.next();
    int width = types.size();
    @Nullable Object[] values = new Object[width];
    @Nullable Object[] original = new Object[width];
    for (int i = 0; i < width; i++) {
      original[i] = row.get(i);
      values[i] = row.isNullAt(i) ? null : cell(row, i, types.get(i));
    }
    String file = row.getString(width);
    long offset = row.getLong(width + 1);
    long before = file.equals(last.file()) && offset == last.offset() ? last.line() : 0;
    last = new Place(file, offset, 1 + (numbered ? row.getLong(width + 2) : before));
    return new Cells(last, values, original);
  }

  private static Object cell(Row row, int index, CellType type) {
    Object value = row.get(index);
    if (value instanceof org.apache.spark.mllib.linalg.Vector old) {
      return old.asML();
    }
    if (type == CellType.NUMBER || value instanceof Vector) {
      return value;
    }
    if (type == CellType.VECTOR) {
      List<@Nullable Number> numbers = row.getList(index);
      return new DenseVector(
          numbers.stream().mapToDouble(x -> x == null ? Double.NaN : x.doubleValue()).toArray());
    }
    return value instanceof byte[] bytes
        ? HexFormat.of().formatHex(bytes)
        : Words.tidy(value.toString());
  }
}
