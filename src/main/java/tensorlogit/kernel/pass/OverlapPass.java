package tensorlogit.kernel.pass;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * How far two classes overlap along each of several scores. Maximum 2s is the highest score s in
 * class 0, and maximum 2s + 1 the negative of the lowest in class 1.
 */
public record OverlapPass(RowView view, double[][] scores) implements Pass<Sums> {

  @Override
  public Sums sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 0, 2 * scores.length);
    Margins margins = sweep.margins(scores);
    int[] own = sweep.link.own;
    return sweep.run(
        blocks,
        chunk -> {
          double[][] m = margins.of(chunk);
          for (int s = 0; s < m.length; s++) {
            for (int i = 0; i < chunk.rows(); i++) {
              sweep.raise(2 * s + own[i], (1 - 2 * own[i]) * m[s][i]);
            }
          }
        });
  }

  @Override
  public long resultBytes() {
    return 0;
  }

  @Override
  public String description() {
    return "find the separating features";
  }
}
