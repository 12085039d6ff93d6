package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * One output's preconditioner on a {@link Forest}. The nested rows' Hessian is taken as diagonal,
 * which it is within one family of identifiers. The ridge ties each node to its parent, and is kept
 * exactly: children are eliminated before their parents, which fills nothing.
 */
final class ForestBlock {
  private final int[] parents;
  private final int[] entries;
  private final double[] units;

  /** What curves a node's nested coefficient, once its descendants have given way. */
  private final double[] curvatures;

  private final double[] inverses;
  private final double[] pulls;
  private final double[] nested;

  /**
   * All by node, and for coefficients in their own units.
   *
   * @param entries its place in the working set, or -1 if it is held
   * @param units what turns an entry into a coefficient
   * @param curvatures of the nested rows; overwritten
   * @param ridge positive
   */
  ForestBlock(Forest forest, int[] entries, double[] units, double[] curvatures, double[] ridge) {
    parents = forest.parents();
    this.entries = entries;
    this.units = units;
    this.curvatures = curvatures;
    inverses = new double[entries.length];
    pulls = new double[entries.length];
    nested = new double[entries.length];
    for (int n = entries.length - 1; n >= 0; n--) {
      inverses[n] = entries[n] < 0 ? 0 : 1 / (curvatures[n] + ridge[n]);
      if (parents[n] >= 0) {
        curvatures[parents[n]] += curvatures[n] * (entries[n] < 0 ? 1 : ridge[n] * inverses[n]);
      }
    }
  }

  /** Overwrites the forest's entries of {@code out}. */
  void solve(IntToDoubleFunction residual, double[] out) {
    Arrays.fill(nested, 0);
    for (int n = entries.length - 1; n >= 0; n--) {
      pulls[n] = nested[n] + (entries[n] < 0 ? 0 : residual.applyAsDouble(entries[n]) / units[n]);
      if (parents[n] >= 0) {
        nested[parents[n]] += nested[n] - curvatures[n] * inverses[n] * pulls[n];
      }
    }
    for (int n = 0; n < entries.length; n++) {
      double inherited = parents[n] < 0 ? 0 : nested[parents[n]];
      double own = inverses[n] * (pulls[n] - curvatures[n] * inherited);
      nested[n] = inherited + own;
      if (entries[n] >= 0) {
        out[entries[n]] = own / units[n];
      }
    }
  }
}
