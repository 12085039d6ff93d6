package tensorlogit.kernel.pass;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.ColumnSums;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * A look along one direction h. The scalars are the loss at point + t h for each length t, and the
 * vectors, if {@code third}, are the product D³[h, h] at the point.
 */
public record ProbePass(
    RowView view, double[][] point, double[][] direction, double[] lengths, boolean third)
    implements Pass<Sums> {

  @Override
  public Sums sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, lengths.length, 0);
    Margins margins = sweep.margins(point);
    Margins changes = sweep.margins(direction);
    ColumnSums product = third ? sweep.columnSums() : null;
    double[][] p = Sweep.perRow(view.classes());
    double[][] work = Sweep.perRow(view.outputs());
    return sweep.run(
        blocks,
        chunk -> {
          double[][] m = sweep.atPoint(margins, chunk);
          double[][] d = changes.of(chunk);
          for (int t = 0; t < lengths.length; t++) {
            for (int k = 0; k < m.length; k++) {
              move(m[k], lengths[t], d[k], work[k]);
            }
            sweep.add(t, sweep.link.loss(work));
          }
          if (product != null) {
            sweep.link.lossAndProbabilities(m, p);
            sweep.link.third(p, d, work);
            product.add(chunk, work);
          }
        });
  }

  private static void move(double[] from, double length, double[] along, double[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = from[i] + length * along[i];
    }
  }

  @Override
  public long resultBytes() {
    return third ? view.vectorBytes() : 0;
  }

  @Override
  public String description() {
    return third ? "third-derivative product" : "line search";
  }
}
