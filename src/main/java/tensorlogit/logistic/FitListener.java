package tensorlogit.logistic;

import tensorlogit.optimize.TracePoint;

/** Follows a fit, on the thread that runs it. */
public interface FitListener {
  /** Hears each line of the trace as it is made. */
  void hear(TracePoint point);
}
