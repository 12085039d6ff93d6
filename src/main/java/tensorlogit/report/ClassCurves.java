package tensorlogit.report;

/**
 * How well a model predicts one class against the rest.
 *
 * @param auc the area under the ROC curve
 * @param falsePositiveRates with {@code truePositiveRates}, the ROC curve
 * @param predicted the mean predicted probability in each group of rows
 * @param observed the share of each group that is in the class
 */
public record ClassCurves(
    String label,
    double auc,
    double[] falsePositiveRates,
    double[] truePositiveRates,
    double[] predicted,
    double[] observed) {}
