package tensorlogit.logistic.path;

import java.util.List;
import tensorlogit.kernel.score.RankCurves;

/**
 * Everything that cross-validation found, with features and classes still as indexes.
 *
 * @param tried by L1 share, and then by regParam in the order that was asked for
 * @param chosen a place among those
 * @param coefficients of the chosen penalty's fit to all rows, laid out like a model's
 * @param wantsWeaker whether the best penalty is the weakest, and the metric was still improving
 * @param passes over the cached rows, each for any number of fits
 */
public record Validation(
    List<Tried> tried,
    int chosen,
    double[][] coefficients,
    Unseen unseen,
    List<Course> courses,
    List<Gap> gaps,
    boolean wantsWeaker,
    int passes,
    int hessianPasses) {

  /**
   * The chosen penalty on held-out rows: the means over the folds, and the curves of all together.
   *
   * @param curves for the second of two classes, else for each; none if there are very many
   */
  public record Unseen(double logLoss, double accuracy, double auc, List<RankCurves> curves) {}

  /** A coefficient times its feature's deviation, for each candidate; NaN if too small to keep. */
  public record Course(int set, int feature, double[] values) {}

  /** A fold that lacks classes, in the rows that it is trained on or in those that it holds out. */
  public record Gap(int fold, List<Integer> inTraining, List<Integer> inHeldOut) {}

  public Candidate choice() {
    return tried.get(chosen).candidate();
  }
}
