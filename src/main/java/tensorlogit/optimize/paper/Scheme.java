package tensorlogit.optimize.paper;

import java.util.Optional;
import tensorlogit.optimize.Snapshot;

/** One run of one of the paper's algorithms, in the Euclidean norm and with no stopping rule. */
public interface Scheme {

  /** Makes one iteration, or nothing if no acceptable step was found. */
  Optional<Move> next();

  /** An iteration from x to y; see {@link Snapshot} for the symbols. */
  record Move(double[] x, Point y, double[] u, double weight, double proxWeight) {}
}
