package tensorlogit.kernel.wide;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.Memo;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Sweep;

/**
 * The point at which many passes in a row take the curvature. Each block remembers its rows'
 * probabilities there, which halves both the work and the message of a pass.
 *
 * @param point null to rely on that memory. A pass that finds it gone counts {@link #FORGOTTEN},
 *     and its sums are void.
 * @param caution the share of the way to its label that each row's probabilities are moved
 */
public record Anchor(long key, double @Nullable [][] point, double caution)
    implements Serializable {
  /** The place of the first scalar of every pass that has an anchor. */
  public static final int FORGOTTEN = 0;

  /** Probabilities of very many classes are not kept: at most so many times the block's size. */
  private static final int MOST_GROWTH = 4;

  public static Anchor at(double[][] point, double caution) {
    return new Anchor(Memo.newKey(), point, caution);
  }

  public Anchor byKeyAlone() {
    return new Anchor(key, null, caution);
  }

  Probabilities in(Sweep sweep) {
    return new Probabilities(sweep, key, caution, point == null ? null : sweep.margins(point));
  }

  /** Must be asked for every chunk, in order. */
  static final class Probabilities {
    private final Sweep sweep;
    private final long key;
    private final double caution;
    private final @Nullable Margins margins;
    private final double[][] scratch;
    private double[][][] chunks = new double[0][][];
    private boolean remembered;
    private int index;

    private Probabilities(Sweep sweep, long key, double caution, @Nullable Margins margins) {
      this.sweep = sweep;
      this.key = key;
      this.caution = caution;
      this.margins = margins;
      scratch = Sweep.perRow(sweep.link.classes);
    }

    /** By class and row, to be read only. */
    double[][] of(Chunk chunk) {
      Block block = chunk.block();
      index = chunk.first() == 0 ? 0 : index + 1;
      if (index == 0) {
        double[][][] known = block.probabilities().get(key);
        remembered = known != null;
        chunks = known != null ? known : new double[block.chunks()][][];
      }
      if (remembered) {
        return chunks[index];
      }
      if (margins == null) {
        sweep.scalars[FORGOTTEN]++;
        return scratch;
      }
      sweep.link.lossAndProbabilities(sweep.atPoint(margins, chunk), scratch);
      sweep.link.towardsLabels(scratch, caution);
      if (8L * scratch.length * block.rows() <= MOST_GROWTH * block.bytes() + (1 << 20)) {
        chunks[index] =
            Arrays.stream(scratch)
                .map(p -> Arrays.copyOf(p, chunk.rows()))
                .toArray(double[][]::new);
        if (index == chunks.length - 1) {
          block.probabilities().put(key, chunks);
        }
      }
      return scratch;
    }
  }
}
