package tensorlogit.kernel.wide;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.CentredRows;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.sweep.Link;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.OutputTable;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * Counts, exactly, what raising one coefficient does to the rows that still have a rival. For each
 * output the vectors are the rows that it helps less those that it harms; then for each, the two
 * added. Maximum j is 1 over the least size of a value in column j that is not zero.
 */
public record SignPass(RowView view) implements Pass<Sums> {

  @Override
  public Sums sum(Iterator<Block> blocks) {
    int outputs = view.outputs();
    int last = view.features();
    Sweep sweep = new Sweep(view, 0, last + 1);
    Margins origin = sweep.margins(new double[outputs][last + 1]);
    CentredRows centred = new CentredRows(view.centre());
    OutputTable[] tables = {new OutputTable(outputs, last + 1), new OutputTable(outputs, last + 1)};
    double[] intercepts = new double[2 * outputs];
    double[][] helped = Sweep.perRow(outputs);
    double[][] moved = Sweep.perRow(outputs);
    sweep.raise(last, 1);
    Sums sums =
        sweep.run(
            blocks,
            chunk -> {
              judge(sweep.link, sweep.atPoint(origin, chunk), helped, moved);
              centred.load(chunk);
              int first = centred.first();
              tables[0].addColumnSums(centred.map(Math::signum), first, chunk.rows(), helped);
              tables[1].addColumnSums(centred.map(x -> 1), first, chunk.rows(), moved);
              for (int k = 0; k < outputs; k++) {
                intercepts[k] += chunk.total(helped[k]);
                intercepts[outputs + k] += chunk.total(moved[k]);
              }
              SparseRows rows = centred.rows();
              for (int e = rows.starts[first]; e < rows.starts[first + chunk.rows()]; e++) {
                sweep.raise(
                    rows.columns[e], rows.values == null ? 1 : 1 / Math.abs(rows.values[e]));
              }
            });
    double[][] vectors = new double[2 * outputs][];
    for (int k = 0; k < vectors.length; k++) {
      vectors[k] = tables[k / outputs].output(k % outputs);
      vectors[k][last] = intercepts[k];
    }
    return new Sums(sums.weight(), sums.scalars(), sums.maxima(), vectors, sums.triangles());
  }

  /** A higher margin helps its own class's rows, and harms those that have it as a rival. */
  private void judge(Link link, double[][] margins, double[][] helped, double[][] moved) {
    for (int i = 0; i < link.rows; i++) {
      int own = link.own[i];
      double any = 0;
      for (int rival = 0; rival < link.classes; rival++) {
        double live = rival != own && link.lead(margins, i, rival) < -Link.RULED_OUT / 2 ? 1 : 0;
        any = Math.max(any, live);
        helped[view.binomial() ? 0 : rival][i] = -live;
      }
      if (view.binomial()) {
        helped[0][i] = (2 * own - 1) * any;
      } else {
        helped[own][i] = any;
      }
      for (int k = 0; k < moved.length; k++) {
        moved[k][i] = Math.abs(helped[k][i]);
      }
    }
  }

  @Override
  public long resultBytes() {
    return 2 * view.vectorBytes() + 8L * view.features();
  }

  @Override
  public String description() {
    return "look for features of one class";
  }
}
