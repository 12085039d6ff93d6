package tensorlogit.kernel.pass;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Link;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/** The Hessian of the intercepts alone, whose rows are the vectors. It costs a light pass. */
public record InterceptPass(RowView view, double[][] point) implements Pass<Sums> {

  @Override
  public Sums sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 0, 0);
    Margins margins = sweep.margins(point);
    double[][] p = Sweep.perRow(view.classes());
    double[][] hessian = new double[view.outputs()][view.outputs()];
    Sums sums =
        sweep.run(
            blocks,
            chunk -> {
              sweep.link.lossAndProbabilities(sweep.atPoint(margins, chunk), p);
              addPairs(sweep.link, p, hessian);
            });
    return new Sums(sums.weight(), sums.scalars(), sums.maxima(), hessian, sums.triangles());
  }

  private void addPairs(Link link, double[][] p, double[][] hessian) {
    for (int k = 0; k < p.length; k++) {
      for (int l = k + 1; l < p.length; l++) {
        double sum = 0;
        for (int i = 0; i < link.rows; i++) {
          sum += link.weights[i] * p[k][i] * p[l][i];
        }
        hessian[k][k] += sum;
        if (!view.binomial()) {
          hessian[l][l] += sum;
          hessian[k][l] -= sum;
          hessian[l][k] -= sum;
        }
      }
    }
  }

  @Override
  public long resultBytes() {
    return 8L * view.outputs() * view.outputs();
  }

  @Override
  public String description() {
    return "curvature of the intercepts";
  }
}
