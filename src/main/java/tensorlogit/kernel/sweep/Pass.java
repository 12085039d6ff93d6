package tensorlogit.kernel.sweep;

import java.io.Serializable;
import java.util.Iterator;
import tensorlogit.kernel.block.Block;

/** A request for sums over all rows: a value that can be sent to wherever the rows are. */
public interface Pass<R extends Pass.Result<R>> extends Serializable {

  /** The sums over one partition, which may be empty. */
  R sum(Iterator<Block> blocks);

  /** About how large a result is, which decides how results are merged. */
  long resultBytes();

  /** A few words for a progress display. */
  String description();

  default boolean sumsHessian() {
    return false;
  }

  /** Results add up. */
  interface Result<R> extends Serializable {
    /** The sum of both. Either may be overwritten. */
    R merge(R other);
  }
}
