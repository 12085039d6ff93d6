package tensorlogit.input.columns;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import tensorlogit.input.cells.DateText;
import tensorlogit.input.cells.Place;
import tensorlogit.input.table.Occurrences;

/** A column's cells as numbers, under one decimal mark. */
public final class NumberSurvey implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * Scales the sum by an exact factor, so that values near the greatest double cannot overflow it.
   */
  private static final double SHRINK = 0x1p-64;

  /** The cells that are numbers with this mark only. */
  final Occurrences proof = new Occurrences();

  /** The cells, such as 1,234, that have this mark and are another number with the other. */
  final Occurrences ambiguous = new Occurrences();

  final Occurrences negative = new Occurrences();
  private long count;
  private long kept;
  private boolean fractional;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private double ownSum;

  /** Exact, so that the order in which tasks finish cannot change the mean. */
  private BigDecimal mergedSum = BigDecimal.ZERO;

  void add(double value, Object cell, Place place, long rows, long keptRows) {
    count += rows;
    fractional |= value != Math.rint(value);
    if (value < min || value > max) {
      min = Math.min(min, value);
      max = Math.max(max, value);
    }
    if (value < 0) {
      negative.add(place, cell, rows);
    }
    kept += keptRows;
    ownSum += value * SHRINK * (double) keptRows;
  }

  void merge(NumberSurvey other) {
    proof.merge(other.proof);
    ambiguous.merge(other.ambiguous);
    negative.merge(other.negative);
    count += other.count;
    kept += other.kept;
    fractional |= other.fractional;
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
    mergedSum = mergedSum.add(other.sum());
  }

  private BigDecimal sum() {
    return mergedSum.add(new BigDecimal(ownSum));
  }

  /** The mean over the rows that the fit will use. */
  public double mean() {
    return kept == 0
        ? 0
        : sum().divide(BigDecimal.valueOf(kept), MathContext.DECIMAL128).doubleValue() / SHRINK;
  }

  public long count() {
    return count;
  }

  public boolean fractional() {
    return fractional;
  }

  /** Whether the values span exactly 0 to n - 1 or 1 to n, as row numbers do. */
  boolean spansRowNumbers() {
    return !fractional && (min == 0 || min == 1) && max - min + 1 == (double) count;
  }

  boolean areSerialDays(String column) {
    return count > 0
        && DateText.areSerialDays(
            column, min, max, !fractional && count > ColumnProfile.FEW_VALUES);
  }
}
