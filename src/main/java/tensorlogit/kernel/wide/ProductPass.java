package tensorlogit.kernel.wide;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.ColumnSums;
import tensorlogit.kernel.sweep.Link;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * A derivative at the anchor, along a direction h. The vectors are the Hessian's product with h, or
 * if {@code third} the third derivative's, as {@link Link#temperedThird}.
 */
public record ProductPass(RowView view, Anchor anchor, double[][] direction, boolean third)
    implements Pass<Sums> {

  @Override
  public Sums sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 1, 0);
    Anchor.Probabilities probabilities = anchor.in(sweep);
    Margins changes = sweep.margins(direction);
    ColumnSums product = sweep.columnSums();
    double[][] factors = Sweep.perRow(view.outputs());
    return sweep.run(
        blocks,
        chunk -> {
          factors(sweep.link, probabilities.of(chunk), changes.of(chunk), factors);
          product.add(chunk, factors);
        });
  }

  void factors(Link link, double[][] p, double[][] changes, double[][] out) {
    if (third) {
      link.temperedThird(p, changes, out);
    } else {
      link.second(p, changes, out);
    }
  }

  @Override
  public long resultBytes() {
    return view.vectorBytes();
  }

  @Override
  public String description() {
    return third ? "third-derivative product" : "Hessian product";
  }
}
