package tensorlogit.kernel.block;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Chooses each block's panel from its first chunk, and keeps the last choice while it fits. */
final class LayoutChooser {
  /** A panel cell takes 8 bytes and a sparse entry 12, so memory breaks even at two thirds. */
  private static final double JOINS_AT = 0.66;

  /** Lower, so that a column near the line does not change the layout at every block. */
  private static final double LEAVES_AT = 0.45;

  /** Columns of zeros and ones are cheap when sparse: only this many together repay a panel. */
  private static final int INDICATOR_PANEL = 32;

  /** Wide dense rows fill a block in a chunk or two, so only one block in so many is examined. */
  private static final int SKIPS = 16;

  private final boolean sparseOnly;
  private final int features;

  /** Each panel column's place in the panel. */
  private ColumnSlots places;

  private BlockLayout layout = new BlockLayout(new int[0], new double[0]);
  private int skipped;

  LayoutChooser(int features, boolean sparseOnly) {
    this.sparseOnly = sparseOnly;
    this.features = features;
    places = new ColumnSlots(features);
  }

  ColumnSlots places() {
    return places;
  }

  BlockLayout choose(StagedRows rows) {
    if (layout.width() == features && rows.denseRows == rows.rows && ++skipped < SKIPS) {
      return layout;
    }
    skipped = 0;
    int[] columns = filledColumns(rows);
    if (!Arrays.equals(columns, layout.columns)) {
      places = ColumnSlots.of(features, columns);
      layout = new BlockLayout(columns, typicalValues(rows, columns.length));
    }
    return layout;
  }

  /** Even a forced sparse layout needs the shift on a column that is never zero. */
  private boolean isFilled(int column, int nonZeros, int rows) {
    double share = sparseOnly ? 1 : places.find(column) < 0 ? JOINS_AT : LEAVES_AT;
    return nonZeros >= share * rows;
  }

  /** The columns that belong in the panel, ascending. */
  private int[] filledColumns(StagedRows rows) {
    ColumnSlots seen = new ColumnSlots(features);
    int[] nonZeros = new int[Math.min(features, rows.entries())];
    boolean[] notIndicator = new boolean[nonZeros.length];
    for (int i = 0; i < rows.rows; i++) {
      for (int e = rows.starts[i]; e < rows.starts[i + 1]; e++) {
        double value = rows.values[e];
        if (value != 0) {
          int slot = seen.add(rows.column(i, e));
          nonZeros[slot]++;
          notIndicator[slot] |= value != 1;
        }
      }
    }
    int[] filled =
        IntStream.range(0, seen.size())
            .filter(slot -> isFilled(seen.column(slot), nonZeros[slot], rows.rows))
            .toArray();
    boolean withIndicators = filled.length >= INDICATOR_PANEL && !sparseOnly;
    return Arrays.stream(filled)
        .filter(slot -> withIndicators || notIndicator[slot])
        .map(seen::column)
        .sorted()
        .toArray();
  }

  /**
   * Each panel column's value nearest its weighted mean. A real value, unlike the mean itself,
   * turns a constant column into exact zeros and keeps whole numbers whole.
   */
  private double[] typicalValues(StagedRows rows, int width) {
    double[] means = new double[width];
    double total = Arrays.stream(rows.extras.weights, 0, rows.rows).sum();
    for (int i = 0; i < rows.rows; i++) {
      for (int e = rows.starts[i]; e < rows.starts[i + 1]; e++) {
        int a = places.find(rows.column(i, e));
        if (a >= 0) {
          means[a] += rows.extras.weights[i] / total * rows.values[e];
        }
      }
    }
    double[] nearest = new double[width];
    for (int i = 0; i < rows.rows; i++) {
      for (int e = rows.starts[i]; e < rows.starts[i + 1]; e++) {
        int a = places.find(rows.column(i, e));
        if (a >= 0 && Math.abs(rows.values[e] - means[a]) < Math.abs(nearest[a] - means[a])) {
          nearest[a] = rows.values[e];
        }
      }
    }
    return nearest;
  }
}
