package tensorlogit.experiments;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;

/**
 * One run of one method on one problem.
 *
 * @param details the norm and the constants
 * @param gaps the distance from the optimal value at each line of the trace
 */
public record Curve(
    String problem,
    String method,
    int order,
    Status status,
    Map<String, Serializable> details,
    List<TracePoint> trace,
    double[] gaps) {

  /** The gaps of a run whose problem's least value is {@code infimum}. */
  static double[] gapsAbove(double infimum, List<TracePoint> trace) {
    return trace.stream().mapToDouble(point -> Math.max(0, point.objective() - infimum)).toArray();
  }

  public TracePoint last() {
    return trace.get(trace.size() - 1);
  }

  public double lastGap() {
    return gaps[gaps.length - 1];
  }
}
