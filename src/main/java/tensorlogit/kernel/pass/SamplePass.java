package tensorlogit.kernel.pass;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.RowCopier;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Pass;

/**
 * Draws rows at random. Each gets its share of the total weight divided by its chance, so that sums
 * over the sample estimate means over all rows. The chance, at most 1, is that share times
 *
 * <pre>base[label] + boost[label] Σ byFeature x²</pre>
 *
 * <p>The sum leaves out the panel, whose columns are never rare.
 *
 * @param longRow a row with more stored values loses chance in proportion, to bound the bytes
 */
public record SamplePass(
    double totalWeight,
    double[] base,
    double[] boost,
    double[] byFeature,
    double longRow,
    Kernel kernel)
    implements Pass<DrawnRows> {

  @Override
  public DrawnRows sum(Iterator<Block> blocks) {
    List<Block> drawn = new ArrayList<>();
    RowCopier copier = new RowCopier(kernel, drawn::add);
    double[] appeal = new double[Block.CHUNK_ROWS];
    double[] buffer = new double[Block.CHUNK_ROWS];
    for (long place = 0; blocks.hasNext(); place++) {
      Block block = blocks.next();
      // Seeded by the rows themselves, so that a retried task draws the same ones.
      SplittableRandom random = new SplittableRandom(block.fingerprint() + place);
      for (int index = 0; index < block.chunks(); index++) {
        Chunk chunk = Chunk.of(block, index);
        rate(chunk, appeal);
        draw(chunk, chunk.weights(buffer), appeal, random.nextDouble(), copier);
      }
    }
    copier.finish();
    return new DrawnRows(drawn);
  }

  /** Sets {@code out} to each row's chance over its share of the weight. */
  private void rate(Chunk chunk, double[] out) {
    SparseRows rest = chunk.block().rest;
    int width = chunk.block().layout.width();
    Arrays.fill(out, 0);
    if (!rest.isEmpty()) {
      rest.addSquares(chunk.first(), chunk.rows(), byFeature, out);
    }
    for (int i = 0; i < chunk.rows(); i++) {
      int row = chunk.first() + i;
      int label = chunk.block().extras.labels[row];
      int length = width + (rest.isEmpty() ? 0 : rest.starts[row + 1] - rest.starts[row]);
      out[i] = (base[label] + boost[label] * out[i]) * (length > longRow ? longRow / length : 1);
    }
  }

  /** Systematically: one row for each whole unit of chance, from a random start. */
  private void draw(
      Chunk chunk, double[] weights, double[] appeal, double start, RowCopier copier) {
    double due = start;
    for (int i = 0; i < chunk.rows(); i++) {
      double share = weights[i] / totalWeight;
      double wanted = share * appeal[i];
      double chance = wanted < 1 ? wanted : 1;
      due += chance;
      if (due >= 1) {
        due -= 1;
        copier.copy(chunk, i, share / chance);
      }
    }
  }

  /** The results are joined and not added, so merging them early would save the driver nothing. */
  @Override
  public long resultBytes() {
    return 0;
  }

  @Override
  public String description() {
    return "draw a sample";
  }
}
