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
  private final int[] nonZeros;
  private final boolean[] notIndicator;

  /** Each column's place in the panel, or -1. */
  private final int[] places;

  private BlockLayout layout = new BlockLayout(new int[0], new double[0]);
  private int skipped;

  LayoutChooser(int features, boolean sparseOnly) {
    this.sparseOnly = sparseOnly;
    nonZeros = new int[features];
    notIndicator = new boolean[features];
    places = new int[features];
    Arrays.fill(places, -1);
  }

  int[] places() {
    return places;
  }

  BlockLayout choose(StagedRows rows) {
    if (layout.width() == nonZeros.length && rows.denseRows == rows.rows && ++skipped < SKIPS) {
      return layout;
    }
    skipped = 0;
    int[] seen = count(rows);
    int[] filled = Arrays.stream(seen).filter(j -> isFilled(j, rows.rows)).sorted().toArray();
    int[] columns =
        filled.length >= INDICATOR_PANEL && !sparseOnly
            ? filled
            : Arrays.stream(filled).filter(j -> notIndicator[j]).toArray();
    for (int j : seen) {
      nonZeros[j] = 0;
      notIndicator[j] = false;
    }
    if (!Arrays.equals(columns, layout.columns)) {
      for (int j : layout.columns) {
        places[j] = -1;
      }
      for (int a = 0; a < columns.length; a++) {
        places[columns[a]] = a;
      }
      layout = new BlockLayout(columns, typicalValues(rows, columns.length));
    }
    return layout;
  }

  /** Even a forced sparse layout needs the shift on a column that is never zero. */
  private boolean isFilled(int column, int rows) {
    double share = sparseOnly ? 1 : places[column] < 0 ? JOINS_AT : LEAVES_AT;
    return nonZeros[column] >= share * rows;
  }

  /** Counts each column's non-zeros, and returns the columns that have any. */
  private int[] count(StagedRows rows) {
    IntStream.Builder seen = IntStream.builder();
    for (int i = 0; i < rows.rows; i++) {
      for (int e = rows.starts[i]; e < rows.starts[i + 1]; e++) {
        double value = rows.values[e];
        if (value != 0) {
          int j = rows.column(i, e);
          if (nonZeros[j]++ == 0) {
            seen.add(j);
          }
          notIndicator[j] |= value != 1;
        }
      }
    }
    return seen.build().toArray();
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
        int a = places[rows.column(i, e)];
        if (a >= 0) {
          means[a] += rows.extras.weights[i] / total * rows.values[e];
        }
      }
    }
    double[] nearest = new double[width];
    for (int i = 0; i < rows.rows; i++) {
      for (int e = rows.starts[i]; e < rows.starts[i + 1]; e++) {
        int a = places[rows.column(i, e)];
        if (a >= 0 && Math.abs(rows.values[e] - means[a]) < Math.abs(nearest[a] - means[a])) {
          nearest[a] = rows.values[e];
        }
      }
    }
    return nearest;
  }
}
