package tensorlogit.kernel.pass;

import java.util.Arrays;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.ColumnSums;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * Measures each row x in a metric given by its root: q = Σⱼ (rootⱼ·x)². The one maximum is the
 * largest q. Given a binomial point, the vector is Σ w p (1-p) (1-2p) q x, which is the gradient of
 * ln det H when the metric is H⁻¹.
 */
public record LeveragePass(RowView view, double[][] root, double @Nullable [][] point)
    implements Pass<Sums> {

  @Override
  public Sums sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 0, 1);
    Margins parts = sweep.margins(root);
    Margins margins = point == null ? null : sweep.margins(point);
    ColumnSums slope = sweep.columnSums();
    double[][] p = Sweep.perRow(2);
    double[][] norms = Sweep.perRow(1);
    double[][] factors = Sweep.perRow(1);
    return sweep.run(
        blocks,
        chunk -> {
          double[] q = norms[0];
          Arrays.fill(q, 0);
          for (double[] part : parts.of(chunk)) {
            for (int i = 0; i < chunk.rows(); i++) {
              q[i] += part[i] * part[i];
            }
          }
          for (int i = 0; i < chunk.rows(); i++) {
            sweep.raise(0, q[i]);
            q[i] = Math.sqrt(q[i]);
          }
          if (margins != null) {
            sweep.link.lossAndProbabilities(sweep.atPoint(margins, chunk), p);
            sweep.link.third(p, norms, factors);
            slope.add(chunk, factors);
          }
        });
  }

  @Override
  public long resultBytes() {
    return view.vectorBytes();
  }

  @Override
  public String description() {
    return "leverages";
  }
}
