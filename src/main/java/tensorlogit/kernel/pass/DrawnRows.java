package tensorlogit.kernel.pass;

import java.util.ArrayList;
import java.util.List;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.RowCopier;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Pass;

/** The rows that a {@link SamplePass} drew. */
public record DrawnRows(List<Block> blocks) implements Pass.Result<DrawnRows> {

  @Override
  public DrawnRows merge(DrawnRows other) {
    blocks.addAll(other.blocks);
    return this;
  }

  public int rows() {
    return blocks.stream().mapToInt(Block::rows).sum();
  }

  /** The same rows, in blocks that are worth a sweep each. */
  public List<Block> joined(Kernel kernel) {
    if (rows() >= 4L * Block.CHUNK_ROWS * blocks.size()) {
      return blocks;
    }
    // Many partitions leave many small blocks, and each change of layout costs a whole Hessian.
    List<Block> joined = new ArrayList<>();
    RowCopier copier = new RowCopier(kernel, joined::add);
    double[] buffer = new double[Block.CHUNK_ROWS];
    for (Block block : blocks) {
      for (int index = 0; index < block.chunks(); index++) {
        Chunk chunk = Chunk.of(block, index);
        double[] weights = chunk.weights(buffer);
        for (int i = 0; i < chunk.rows(); i++) {
          copier.copy(chunk, i, weights[i]);
        }
      }
    }
    copier.finish();
    return joined;
  }
}
