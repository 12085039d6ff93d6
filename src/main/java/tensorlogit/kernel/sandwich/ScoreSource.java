package tensorlogit.kernel.sandwich;

import java.io.Serializable;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Chunk;

/** Makes the score of a row of the input, which for a count is that of both its halves. */
public interface ScoreSource extends Serializable {
  /** The length of a score. */
  int size();

  Reader reader(Block block);

  /** For the rows of one block. */
  interface Reader {
    /** Row i of the chunk must {@link RowExtras#leads lead}. */
    UnitScore of(Chunk chunk, int i);
  }
}
