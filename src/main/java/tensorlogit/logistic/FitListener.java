package tensorlogit.logistic;

import java.util.function.Supplier;
import tensorlogit.optimize.TracePoint;

/** Follows a fit, on the thread that runs it. */
public interface FitListener {
  /** Hears each line of the trace as it is made. */
  void hear(TracePoint point);

  /** Hears of each iterate, as coefficients laid out like an initial model's. */
  default void reached(Supplier<double[][]> coefficients) {}
}
