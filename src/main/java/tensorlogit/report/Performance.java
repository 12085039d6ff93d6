package tensorlogit.report;

import java.util.List;
import java.util.stream.IntStream;
import tensorlogit.FitReport;
import tensorlogit.HeldOut;

/**
 * How well a model predicts some rows.
 *
 * @param auc NaN if there is none
 */
public record Performance(
    Source source,
    long rows,
    double logLoss,
    double accuracy,
    double auc,
    List<ClassCurves> curves) {

  /** Which rows those are. */
  public enum Source {
    HOLDOUT("held-out", "the held-out rows", "The model has not seen these rows."),
    FOLDS(
        "cross-validated",
        "the held-out folds",
        "Each row is judged by the model of the other folds. The penalty was chosen on the same rows, so the figures flatter it a little."),
    TRAINING(
        "training",
        "the training rows",
        "A model usually does less well on new rows than on those it has seen.");

    final String label;
    final String heading;
    final String note;

    Source(String label, String heading, String note) {
      this.label = label;
      this.heading = heading;
      this.note = note;
    }
  }

  /** That of the report's cross-validation, if it has one. */
  static List<Performance> in(FitReport report) {
    if (!report.hasTuning()) {
      return List.of();
    }
    HeldOut folds = report.tuning().heldOut();
    return List.of(
        new Performance(
            Source.FOLDS,
            report.rows(),
            folds.logLoss(),
            folds.accuracy(),
            folds.areaUnderROC(),
            folds.curves().stream()
                .map(
                    of ->
                        new ClassCurves(
                            report.classes().get(of.classIndex()),
                            of.areaUnderROC(),
                            Plots.array(of.falsePositiveRates()),
                            Plots.array(of.truePositiveRates()),
                            Plots.array(of.predicted()),
                            Plots.array(of.observed())))
                .toList()));
  }

  /** The mean distance of the calibration curves' points from the diagonal; NaN without curves. */
  public double calibrationError() {
    return curves.stream()
        .flatMapToDouble(
            of ->
                IntStream.range(0, of.predicted().length)
                    .mapToDouble(i -> Math.abs(of.predicted()[i] - of.observed()[i])))
        .average()
        .orElse(Double.NaN);
  }
}
