package tensorlogit.experiments;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import tensorlogit.optimize.TracePoint;
import tensorlogit.report.Axis;
import tensorlogit.report.Chart;
import tensorlogit.report.Series;

/**
 * Curves that share a plot.
 *
 * @param figure what it belongs to, as the trace file names it
 * @param name what its files' names begin with
 * @param gap what the vertical axis measures
 * @param setting the norm, the constants and the iteration cap, in a sentence
 */
public record Panel(
    String figure, String name, String title, String gap, String setting, List<Curve> curves) {

  /** Below this a gap is rounding, and a plot would spend its height on it. */
  private static final double FLOOR = 1e-16;

  private static final int MOST_MARKS = 50;

  /** What a gap is plotted against. */
  public enum Cost {
    ITERATIONS("iterations", TracePoint::iteration),
    PASSES("passes", TracePoint::passes),
    SECONDS("seconds", TracePoint::seconds);

    private final String label;

    @SuppressWarnings("ImmutableEnumChecker") // An accessor has no state.
    private final ToDoubleFunction<TracePoint> measure;

    Cost(String label, ToDoubleFunction<TracePoint> measure) {
      this.label = label;
      this.measure = measure;
    }
  }

  public String fileName(Cost cost) {
    return name + "-" + cost.label + ".svg";
  }

  public String svg(Cost cost) {
    boolean oneProblem = curves.stream().map(Curve::problem).distinct().count() == 1;
    DoubleSummaryStatistics span =
        curves.stream().flatMapToDouble(curve -> Arrays.stream(curve.gaps())).summaryStatistics();
    Axis vertical = span.getMax() < 100 * span.getMin() ? Axis.linear(gap) : Axis.log(gap);
    boolean brief = curves.stream().allMatch(curve -> curve.trace().size() <= MOST_MARKS);
    Chart chart = Chart.of(title, Axis.linear(cost.label), vertical).sized(480, 320);
    for (Curve curve : curves) {
      String label = oneProblem ? curve.method() + ", order " + curve.order() : curve.problem();
      double[] costs = curve.trace().stream().mapToDouble(cost.measure).toArray();
      double[] gaps = Arrays.stream(curve.gaps()).map(value -> Math.max(FLOOR, value)).toArray();
      chart =
          chart.plus(brief ? Series.marked(label, costs, gaps) : Series.line(label, costs, gaps));
    }
    return chart.toSvg();
  }
}
