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

  /** Whether the last layout's shifts lose no digit of these rows. */
  boolean isLossless(StagedRows rows) {
    return Arrays.equals(losslessShifts(rows), layout.shifts);
  }

  /** The last layout's shifts, with 0 for each that could not be added back exactly. */
  private double[] losslessShifts(StagedRows rows) {
    double[] shifts = layout.shifts.clone();
    for (int a = 0; a < shifts.length; a++) {
      for (int i = 0; i < rows.rows && shifts[a] != 0; i++) {
        double value = rows.value(i, layout.columns[a]);
        shifts[a] = (value - shifts[a]) + shifts[a] == value ? shifts[a] : 0;
      }
    }
    return shifts;
  }

  BlockLayout choose(StagedRows rows) {
    if (!isLossless(rows)) {
      layout = new BlockLayout(layout.columns, losslessShifts(rows));
    }
    if (layout.width() == features && rows.denseRows == rows.rows && ++skipped < SKIPS) {
      return layout;
    }
    skipped = 0;
    int[] columns = filledColumns(rows);
    if (!Arrays.equals(columns, layout.columns)) {
      places = ColumnSlots.of(features, columns);
      layout =
          new BlockLayout(
              columns, Arrays.stream(columns).mapToDouble(j -> shift(rows, j)).toArray());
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
   * One of the column's values, if all lie within a factor of 2 of it, so that subtracting it is
   * exact. Any other column has no offset to speak of.
   */
  private static double shift(StagedRows rows, int column) {
    double first = rows.value(0, column);
    for (int i = 1; i < rows.rows; i++) {
      double ratio = rows.value(i, column) / first;
      if (!(ratio > 0.5 && ratio < 2)) {
        return 0;
      }
    }
    return first;
  }
}
