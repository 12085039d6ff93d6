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
    JudgedRows source,
    long rows,
    double logLoss,
    double accuracy,
    double auc,
    List<ClassCurves> curves) {

  /** That of the report's cross-validation, if it has one. */
  static List<Performance> in(FitReport report) {
    if (!report.hasTuning()) {
      return List.of();
    }
    HeldOut folds = report.tuning().heldOut();
    return List.of(
        new Performance(
            JudgedRows.FOLDS,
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
