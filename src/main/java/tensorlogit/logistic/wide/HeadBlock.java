package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Vec;

/**
 * The dense Hessian of the commonest features, factorised. An identifier is the sum of those nested
 * in it, so only the ridge curves their difference; where the ridge is weak beside a feature's
 * curvature, no diagonal can show that. All outputs share one factor, at their mean curvature.
 */
final class HeadBlock {
  /** Keeps the factor regular without a ridge, where levels add up to one another exactly. */
  private static final double LEAST_RIDGE = 1e-6;

  private final int[] entries;

  private final Cholesky factor;

  private HeadBlock(int[] entries, Cholesky factor) {
    this.entries = entries;

    this.factor = factor;
  }

  /** From a {@link tensorlogit.kernel.wide.DiagonalPass}. Every output has the same columns. */
  static HeadBlock of(WorkingColumns working, int[] columns, Sums sums, double[] ridge) {
    int width = working.starts[1];
    int[] entries =
        Arrays.stream(columns)
            .map(j -> Arrays.binarySearch(working.columns, 0, width, j))
            .toArray();
    double[] linear = new double[columns.length];
    double mass = 0;
    for (int k = 0; k < working.outputs() && working.intercept(0) >= 0; k++) {
      Vec.addScaled(linear, 1.0 / working.outputs(), Vec.select(sums.vectors()[k], columns));
      mass += sums.vectors()[k][working.view.features()] / working.outputs();
    }
    double[] triangle = sums.triangles()[0];
    double[][] matrix = new double[columns.length][columns.length];
    for (int a = 0; a < columns.length; a++) {
      int base = Sums.rowBase(columns.length, a);
      double mean = mass > 0 ? linear[a] / mass : 0;
      double unit = working.units[entries[a]] / sums.weight();
      for (int b = a; b < columns.length; b++) {
        matrix[a][b] = (triangle[base + b] - mean * linear[b]) * unit * working.units[entries[b]];
        matrix[b][a] = matrix[a][b];
      }
      matrix[a][a] +=
          ridge[entries[a]] + LEAST_RIDGE * triangle[base + a] * unit * working.units[entries[a]];
    }
    return new HeadBlock(entries, Cholesky.of(matrix));
  }

  /** Overwrites the head's entries of {@code out}, for the output that begins at {@code base}. */
  void solve(int base, IntToDoubleFunction residual, double[] out) {
    double[] part = new double[entries.length];
    Arrays.setAll(part, a -> residual.applyAsDouble(base + entries[a]));
    double[] solved = factor.solve(part);
    for (int a = 0; a < entries.length; a++) {
      out[base + entries[a]] = solved[a];
    }
  }
}
