package tensorlogit;

import java.io.Serializable;
import java.util.List;

/**
 * The chosen penalty on held-out rows. The figures are means over the folds. Since the choice was
 * made on these rows, they flatter it a little.
 *
 * @param areaUnderROC with more than two classes, the mean of each against the rest; NaN if no fold
 *     has one
 * @param curves of all folds' rows together: for the second of two classes, else for each that has
 *     rows; none for more than 1,000 classes
 */
public record HeldOut(double logLoss, double accuracy, double areaUnderROC, List<Curves> curves)
    implements Serializable {

  /**
   * One class against the rest.
   *
   * @param falsePositiveRates with {@code truePositiveRates}, the ROC curve
   * @param predicted the mean predicted probability in each tenth of the rows, rising
   * @param observed the share of each tenth that is in the class
   */
  public record Curves(
      int classIndex,
      double areaUnderROC,
      List<Double> falsePositiveRates,
      List<Double> truePositiveRates,
      List<Double> predicted,
      List<Double> observed)
      implements Serializable {}
}
