package tensorlogit.kernel.sandwich;

import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.Renumbering;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DerivativePass;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;

/**
 * The middle of the sandwich, with each row of the input as a unit. Whoever adds up the scores of
 * clusters takes them from {@link #scores}, and hands the sums to {@link #gram}.
 *
 * @param columns those that the source knows; null for all
 */
public record MeatPass(ScoreSource source, @Nullable Renumbering columns, Kernel kernel)
    implements Pass<MeatPass.Meat> {

  /** Σ s s' over so many units. */
  public record Meat(Sums sums, long units) implements Pass.Result<Meat> {
    @Override
    public Meat merge(Meat other) {
      return new Meat(sums.merge(other.sums), units + other.units);
    }

    public double[][] matrix(int size) {
      double[][] matrix = new double[size][size];
      for (int a = 0; a < size; a++) {
        for (int b = a; b < size; b++) {
          matrix[a][b] = sums.triangles()[0][Sums.rowBase(size + 1, a) + b];
          matrix[b][a] = matrix[a][b];
        }
      }
      return matrix;
    }
  }

  public MeatPass over(Renumbering renumbering) {
    return new MeatPass(source, renumbering, kernel);
  }

  @Override
  public Meat sum(Iterator<Block> blocks) {
    return gram(scores(blocks));
  }

  /** Lazily, since with many classes they are far larger than their rows. */
  public Iterator<UnitScore> scores(Iterator<Block> blocks) {
    return new Refilled<>() {
      private @Nullable Block block;
      private ScoreSource.@Nullable Reader reader;
      private int nextChunk;

      @Override
      protected boolean refill(Queue<UnitScore> ready) {
        if (block == null || reader == null || nextChunk == block.chunks()) {
          if (!blocks.hasNext()) {
            return false;
          }
          block = columns == null ? blocks.next() : columns.of(blocks.next());
          reader = source.reader(block);
          nextChunk = 0;
        }
        Chunk chunk = Chunk.of(block, nextChunk++);
        for (int i = 0; i < chunk.rows(); i++) {
          if (chunk.block().extras.leads(chunk.first() + i)) {
            ready.add(reader.of(chunk, i));
          }
        }
        return true;
      }
    };
  }

  /**
   * Scores are packed as rows are, so that the tuned kernels sum their products, dense or sparse.
   */
  public Meat gram(Iterator<UnitScore> scores) {
    int size = source.size();
    Iterator<Block> packed =
        new Refilled<>() {
          private @Nullable BlockPacker packer;

          @Override
          protected boolean refill(Queue<Block> ready) {
            if (packer == null) {
              packer = new BlockPacker(BlockPacker.DEFAULT_BLOCK_BYTES, kernel, ready::add);
            }
            if (!scores.hasNext()) {
              packer.finish();
              return false;
            }
            UnitScore score = scores.next();
            packer.add(
                0,
                1,
                size,
                score.entries() == size ? null : score.places,
                score.values,
                score.entries());
            return true;
          }
        };
    RowView view = new RowView(new double[size], new int[] {0, 1}, 2, true, kernel, List.of(), 1);
    Sums sums =
        new DerivativePass(view, new double[1][size + 1], false, DerivativePass.Curvature.GRAM, 1)
            .sum(packed);
    return new Meat(sums, (long) sums.weight());
  }

  @Override
  public long resultBytes() {
    return 4L * (source.size() + 1) * (source.size() + 2);
  }

  @Override
  public boolean sumsHessian() {
    return true;
  }

  @Override
  public String description() {
    return "robust errors";
  }
}
