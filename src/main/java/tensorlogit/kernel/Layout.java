package tensorlogit.kernel;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Which columns a block stores densely, in its <em>panel</em>. A panel column is stored less a
 * typical value of its own, so that a large offset costs no digits in sums of squares. A column
 * with many zeros cannot have a large offset, and stays sparse.
 */
final class Layout implements Serializable {
  private static final long serialVersionUID = 1;

  /** The panel's columns, ascending. */
  final int[] columns;

  /** What was subtracted from each. */
  final double[] shifts;

  Layout(int[] columns, double[] shifts) {
    this.columns = columns;
    this.shifts = shifts;
  }

  int width() {
    return columns.length;
  }

  /** By value, so that a spill to disk, which loses identity, changes no sum. */
  boolean sameAs(Layout other) {
    return Arrays.equals(columns, other.columns) && Arrays.equals(shifts, other.shifts);
  }

  /** For each column, what turns a stored value into its distance from {@code centre}. */
  double[] offsetsFrom(double[] centre) {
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
