package tensorlogit.optimize;

import java.util.List;

/**
 * The end of a run. Check {@code status} before trusting {@code point}.
 *
 * @param trace the start and every iteration
 */
public record Optimum(double[] point, double value, Status status, List<TracePoint> trace) {

  public Optimum {
    trace = List.copyOf(trace);
  }

  /** The last line of the trace, which holds the whole cost. */
  public TracePoint last() {
    return trace.get(trace.size() - 1);
  }
}
