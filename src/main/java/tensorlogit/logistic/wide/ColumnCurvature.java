package tensorlogit.logistic.wide;

import java.util.Arrays;
import tensorlogit.kernel.wide.HeldColumns;
import tensorlogit.kernel.wide.HeldRows;
import tensorlogit.optimize.inexact.Relaxation;

/** The Hessian on a working set, from its columns on the driver. */
final class ColumnCurvature implements Relaxation {
  private final WorkingColumns working;
  private final double[] ridge;
  private final HeldColumns columns;
  private final int[] outputOf;
  private final int[][] groups;
  private final double[] moved;

  ColumnCurvature(WorkingColumns working, HeldRows rows, double[] ridge) {
    this.working = working;
    this.ridge = ridge;
    columns = new HeldColumns(rows, working.view);
    outputOf = new int[ridge.length];
    for (int k = 0; k < working.outputs(); k++) {
      Arrays.fill(outputOf, working.starts[k], working.starts[k + 1], k);
    }
    groups = new RowSharing(working, columns).groups();
    moved = new double[ridge.length];
  }

  /** out = H v. */
  void times(double[] v, double[] out) {
    begin();
    for (int j = 0; j < v.length; j++) {
      if (v[j] != 0) {
        move(j, v[j]);
      }
    }
    Arrays.setAll(out, this::product);
  }

  @Override
  public int[][] groups() {
    return groups;
  }

  @Override
  public double coupling(int j, int other) {
    return columns.coupling(
            outputOf[j], working.columns[j], outputOf[other], working.columns[other])
        * working.units[j]
        * working.units[other];
  }

  @Override
  public void begin() {
    columns.clear();
    Arrays.fill(moved, 0);
  }

  @Override
  public double product(int j) {
    return columns.product(outputOf[j], working.columns[j]) * working.units[j]
        + ridge[j] * moved[j];
  }

  @Override
  public void move(int j, double by) {
    moved[j] += by;
    columns.move(outputOf[j], working.columns[j], by * working.units[j]);
  }
}
