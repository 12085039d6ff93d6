package tensorlogit.optimize;

import java.util.Optional;

/** A rule for making iterates. It holds only settings; {@link Minimizer} decides when to stop. */
public interface Method {

  /** Begins a run at {@code start}. */
  Run start(SmoothFunction function, double[] start);

  /** One run's changing state. */
  interface Run {

    /** The latest iterate: at first, the starting point. */
    Iterate current();

    /** Makes one iteration, or nothing when the method can make no more progress. */
    Optional<Iterate> next();
  }
}
