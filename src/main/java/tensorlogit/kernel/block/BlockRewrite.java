package tensorlogit.kernel.block;

import java.io.Serializable;
import java.util.Iterator;

/** Another form of the same rows, made from their blocks wherever those are. */
public interface BlockRewrite extends Serializable {
  Iterator<Block> of(Iterator<Block> blocks);
}
