package tensorlogit.report;

import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import tensorlogit.FitReport;
import tensorlogit.optimize.TracePoint;

/** The charts of a report. */
final class Plots {
  /** More curves than this cannot be told apart. */
  static final int MOST_CURVES = 14;

  static final int WIDTH = 460;
  static final int HEIGHT = 340;
  private static final double[] UNIT = {0, 1};

  private Plots() {}

  static Chart objective(FitReport report) {
    return history(report, "Objective", Axis.linear("objective"), TracePoint::objective);
  }

  static Chart remainingGap(FitReport report) {
    return history(
        report,
        "Estimated distance from the optimum",
        Axis.log("half the squared Newton decrement"),
        point -> point.decrement() * point.decrement() / 2);
  }

  static Chart roc(List<ClassCurves> curves) {
    return againstDiagonal(
        "ROC curve",
        "false positive rate",
        "true positive rate",
        curves,
        c ->
            Series.line(
                "%s (AUC %s)".formatted(c.label(), Numbers.decimals(c.auc(), 3)),
                c.falsePositiveRates(),
                c.truePositiveRates()));
  }

  static Chart calibration(List<ClassCurves> curves) {
    return againstDiagonal(
        "Calibration",
        "predicted probability",
        "observed share",
        curves,
        c -> Series.marked(c.label(), c.predicted(), c.observed()));
  }

  static double[] column(FitReport report, ToDoubleFunction<TracePoint> value) {
    return report.trace().stream().mapToDouble(value).toArray();
  }

  static double[] array(List<Double> values) {
    return values.stream().mapToDouble(Double::doubleValue).toArray();
  }

  private static Chart history(
      FitReport report, String title, Axis y, ToDoubleFunction<TracePoint> value) {
    return Chart.of(title, Axis.linear("iteration"), y)
        .sized(WIDTH, HEIGHT - 60)
        .plus(Series.marked("", column(report, TracePoint::iteration), column(report, value)));
  }

  private static Chart againstDiagonal(
      String title,
      String x,
      String y,
      List<ClassCurves> curves,
      Function<ClassCurves, Series> series) {
    Chart chart =
        Chart.of(title, Axis.linear(x).range(0, 1), Axis.linear(y).range(0, 1))
            .sized(WIDTH, HEIGHT)
            .plus(Series.guide("", UNIT, UNIT));
    for (ClassCurves curve : curves.subList(0, Math.min(curves.size(), MOST_CURVES))) {
      chart = chart.plus(series.apply(curve));
    }
    return chart;
  }
}
