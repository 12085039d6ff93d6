package tensorlogit.kernel.score;

import java.util.ArrayList;
import java.util.List;

/**
 * ROC and calibration of one class against the rest.
 *
 * @param auc NaN if a side has no rows
 */
public record RankCurves(
    double auc,
    double[] falsePositiveRates,
    double[] truePositiveRates,
    double[] predicted,
    double[] observed) {
  private static final int CALIBRATION_GROUPS = 10;

  /** From the class's stretches in order. */
  public static RankCurves of(List<Stretch> stretches) {
    Stretch all = new Stretch(0);
    stretches.forEach(all::append);
    double[] falseRates = new double[stretches.size() + 1];
    double[] trueRates = new double[stretches.size() + 1];
    List<Stretch> groups = new ArrayList<>();
    double before = 0;
    int lastGroup = -1;
    for (int i = 0; i < stretches.size(); i++) {
      Stretch stretch = stretches.get(i);
      falseRates[i + 1] = Math.min(1, falseRates[i] + stretch.negatives / all.negatives);
      trueRates[i + 1] = Math.min(1, trueRates[i] + stretch.positives / all.positives);
      int group = (int) (CALIBRATION_GROUPS * (before + stretch.weight() / 2) / all.weight());
      if (group != lastGroup) {
        groups.add(0, new Stretch(0));
        lastGroup = group;
      }
      groups.get(0).append(stretch);
      before += stretch.weight();
    }
    return new RankCurves(
        all.orderedPairs / (all.positives * all.negatives),
        falseRates,
        trueRates,
        groups.stream().mapToDouble(group -> group.probabilities / group.weight()).toArray(),
        groups.stream().mapToDouble(group -> group.positives / group.weight()).toArray());
  }
}
