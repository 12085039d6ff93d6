package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.Optional;
import tensorlogit.kernel.wide.DualAscent;
import tensorlogit.kernel.wide.HeldRows;
import tensorlogit.linalg.Interruption;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;

/**
 * A start for a ridge fit of long rows on the driver, by {@link DualAscent}. Such rows can nearly
 * be separated, and Taylor steps from the null model take dozens of iterations to place them all.
 *
 * @param sweeps how many it took
 */
public record DualStart(double[] point, int sweeps) {
  /** The ascent ends once so many sweeps have not divided the gap by so much. */
  private static final int PATIENCE = 8;

  private static final double LEAST_PROGRESS = 4;

  /** The first sweeps only find the rows' places, and say little of the gap. */
  private static final int UNSETTLED = 4;

  /**
   * Empty unless every feature has a ridge, which is the same for all classes, and nothing else.
   *
   * @param goal the relative gap at which to stop
   */
  public static Optional<DualStart> find(LogisticObjective objective, double goal) {
    Design design = objective.design();
    double[] ridge = objective.regulariser().ridge();
    double[] units = new double[design.data.features()];
    for (int j = 0; j < ridge.length; j += design.width()) {
      if (!Arrays.equals(ridge, 0, design.width(), ridge, j, j + design.width())) {
        return Optional.empty();
      }
    }
    for (int a = 0; a < design.width() && !design.isIntercept(a); a++) {
      units[design.columns[a]] =
          1 / (design.scales[a] * Math.sqrt(ridge[a] * design.data.weight()));
    }
    return objective.penalty().isZero() && Arrays.stream(units).allMatch(Double::isFinite)
        ? Optional.of(ascend(objective, units, goal))
        : Optional.empty();
  }

  private static DualStart ascend(LogisticObjective objective, double[] units, double goal) {
    Design design = objective.design();
    double[] x = design.nullPoint();
    double[] intercepts = new double[design.spec.fitIntercept() ? design.outputs() : 0];
    Arrays.setAll(intercepts, k -> x[(k + 1) * design.width() - 1]);
    HeldRows rows = HeldRows.withOffsets(objective.loss().runner, objective.view());
    DualAscent ascent = new DualAscent(rows, objective.view(), units, intercepts);
    double[] gaps = new double[PATIENCE];
    Arrays.fill(gaps, Double.POSITIVE_INFINITY);
    int sweeps = 0;
    for (boolean worthIt = true; worthIt; ) {
      Interruption.check();
      double gap = ascent.sweep();
      if (++sweeps >= UNSETTLED) {
        worthIt = gap > goal && LEAST_PROGRESS * gap < gaps[sweeps % PATIENCE];
        gaps[sweeps % PATIENCE] = gap;
      }
    }
    for (int a = 0; a < design.width(); a++) {
      for (int k = 0; k < design.outputs(); k++) {
        x[k * design.width() + a] = ascent.coefficient(k, design.columns[a]) * design.scales[a];
      }
    }
    return new DualStart(x, sweeps);
  }
}
