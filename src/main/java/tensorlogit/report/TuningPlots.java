package tensorlogit.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import tensorlogit.CoefficientPath;
import tensorlogit.FitReport;
import tensorlogit.Tuning;
import tensorlogit.linalg.Vec;

/** The charts of a cross-validation. */
final class TuningPlots {
  private TuningPlots() {}

  /** The metric against the penalty, one standard error either way, for each L1 share. */
  static Chart validation(Tuning tuning) {
    double[] regParams = tuning.regParams();
    double[] means = tuning.meanMetrics();
    double[] errors = tuning.standardErrors();
    double[] x = new double[3 * means.length];
    double[] y = new double[x.length];
    Arrays.setAll(x, i -> regParams[i / 3]);
    Arrays.setAll(
        y, i -> i % 3 == 2 ? Double.NaN : means[i / 3] + (2 * (i % 3) - 1) * errors[i / 3]);
    Chart chart =
        chart("Validation curve", "held-out " + tuning.metric())
            .plus(Series.bars("one standard error", x, y));
    for (double share : Arrays.stream(tuning.elasticNetParams()).distinct().toArray()) {
      int[] path = path(tuning, share);
      chart =
          chart.plus(
              Series.marked(
                  "elasticNetParam " + Numbers.significant(share, 3),
                  Vec.select(regParams, path),
                  Vec.select(means, path)));
    }
    return withChoice(chart, tuning);
  }

  /** Along the chosen L1 share. */
  static Chart paths(FitReport report) {
    Tuning tuning = report.tuning();
    int[] path = path(tuning, tuning.elasticNetParams()[tuning.best()]);
    Chart chart =
        chart("Paths of the largest coefficients", "coefficient times standard deviation");
    for (CoefficientPath one : tuning.paths()) {
      String prefix = report.multinomial() ? report.classes().get(one.classIndex()) + ": " : "";
      chart =
          chart.plus(
              Series.line(
                  prefix + one.term(),
                  Vec.select(tuning.regParams(), path),
                  Vec.select(Plots.array(one.values()), path)));
    }
    return withChoice(chart, tuning);
  }

  private static Chart chart(String title, String y) {
    return Chart.of(title, Axis.log("regParam"), Axis.linear(y)).sized(Plots.WIDTH, Plots.HEIGHT);
  }

  /** The candidates of one L1 share, by rising regParam. */
  private static int[] path(Tuning tuning, double share) {
    double[] regParams = tuning.regParams();
    double[] shares = tuning.elasticNetParams();
    return IntStream.range(0, shares.length)
        .filter(i -> shares[i] == share)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> regParams[i]))
        .mapToInt(i -> i)
        .toArray();
  }

  private static Chart withChoice(Chart chart, Tuning tuning) {
    double[] heights =
        chart.series.stream()
            .flatMapToDouble(series -> Arrays.stream(series.y))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    double chosen = tuning.regParams()[tuning.best()];
    return heights.length == 0
        ? chart
        : chart.plus(
            Series.guide(
                "chosen",
                new double[] {chosen, chosen},
                new double[] {heights[0], heights[heights.length - 1]}));
  }
}
