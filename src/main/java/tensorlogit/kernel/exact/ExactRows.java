package tensorlogit.kernel.exact;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.RowExtras;
import tensorlogit.kernel.block.UnpackedRow;

/**
 * The rows as they were given: neither centred nor scaled, and one at a time.
 *
 * @param columns the features that count, ascending; the feature count stands for the intercept
 * @param totalWeight divides each row's weight
 */
public record ExactRows(
    int[] columns,
    int features,
    int[] classOfLabel,
    int classes,
    double totalWeight,
    boolean withOffsets)
    implements Serializable {

  /** With the rows' offsets. */
  public ExactRows(
      int[] columns, int features, int[] classOfLabel, int classes, double totalWeight) {
    this(columns, features, classOfLabel, classes, totalWeight, true);
  }

  public ExactRows withoutOffsets() {
    return new ExactRows(columns, features, classOfLabel, classes, totalWeight, false);
  }

  /** One row's non-zeros, by their places among the columns that count. It is reused. */
  static final class Cursor {
    final int[] places;
    final double[] values;
    int count;
    int own;
    double weight;
    double offset;

    Cursor(int width) {
      places = new int[width];
      values = new double[width];
    }

    private void add(int place, double value) {
      if (place >= 0 && value != 0) {
        places[count] = place;
        values[count++] = value;
      }
    }
  }

  int width() {
    return columns.length;
  }

  /** Loads the row at a place in a chunk, into one and the same cursor. */
  BiFunction<Chunk, Integer, Cursor> loader() {
    int[] placeOf = new int[features + 1];
    Arrays.setAll(placeOf, j -> Arrays.binarySearch(columns, j));
    UnpackedRow unpacked = new UnpackedRow();
    Cursor row = new Cursor(width());
    return (chunk, i) -> {
      unpacked.load(chunk, i);
      row.count = 0;
      for (int e = 0; e < unpacked.count; e++) {
        row.add(placeOf[unpacked.columns[e]], unpacked.values[e]);
      }
      row.add(placeOf[features], 1);
      RowExtras extras = chunk.block().extras;
      int at = chunk.first() + i;
      row.own = classOfLabel[extras.labels[at]];
      row.weight = (chunk.isWeighted() ? extras.weights[at] : 1) / totalWeight;
      row.offset = withOffsets && extras.offsets().length > 0 ? extras.offsets()[at] : 0;
      return row;
    };
  }

  void forEach(Iterator<Block> blocks, Consumer<Cursor> visitor) {
    BiFunction<Chunk, Integer, Cursor> loader = loader();
    while (blocks.hasNext()) {
      Block block = blocks.next();
      for (int index = 0; index < block.chunks(); index++) {
        Chunk chunk = Chunk.of(block, index);
        for (int i = 0; i < chunk.rows(); i++) {
          visitor.accept(loader.apply(chunk, i));
        }
      }
    }
  }
}
