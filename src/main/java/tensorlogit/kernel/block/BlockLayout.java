package tensorlogit.kernel.block;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Which columns a block stores densely, in its <em>panel</em>. A column far from 0 is stored less a
 * value of its own, so that its offset costs no digits in sums of squares. Adding that back gives
 * the value exactly. A column with many zeros cannot have a large offset, and stays sparse.
 */
public final class BlockLayout implements Serializable {
  private static final long serialVersionUID = 1;

  /** The panel's columns, ascending. */
  public final int[] columns;

  /** What was subtracted from each. */
  public final double[] shifts;

  public BlockLayout(int[] columns, double[] shifts) {
    this.columns = columns;
    this.shifts = shifts;
  }

  public int width() {
    return columns.length;
  }

  /** By value, so that a spill to disk, which loses identity, changes no sum. */
  public boolean sameAs(BlockLayout other) {
    return Arrays.equals(columns, other.columns) && Arrays.equals(shifts, other.shifts);
  }

  /** For each column, what turns a stored value into its distance from {@code centre}. */
  public double[] offsetsFrom(double[] centre) {
    double[] offsets = new double[centre.length];
    for (int j = 0; j < offsets.length; j++) {
      offsets[j] = -centre[j];
    }
    for (int a = 0; a < columns.length; a++) {
      offsets[columns[a]] += shifts[a];
    }
    return offsets;
  }
}
