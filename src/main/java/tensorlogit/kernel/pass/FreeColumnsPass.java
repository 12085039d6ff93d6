package tensorlogit.kernel.pass;

import java.util.Arrays;
import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.UnpackedRow;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;
import tensorlogit.linalg.Vec;

/**
 * The Hessian of a few columns alone, whose rows are the vectors: for one output after another,
 * those columns, centred.
 *
 * @param columns ascending; the feature count stands for the intercept
 */
public record FreeColumnsPass(RowView view, double[][] point, int[] columns) implements Pass<Sums> {

  private int size() {
    return view.outputs() * columns.length;
  }

  @Override
  public Sums sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 0, 0);
    Margins margins = sweep.margins(point);
    double[][] p = Sweep.perRow(view.classes());
    double[][] hessian = new double[size()][size()];
    double[][] ofChunk = new double[size()][size()];
    UnpackedRow row = new UnpackedRow();
    double[] x = new double[columns.length];
    Sums sums =
        sweep.run(
            blocks,
            chunk -> {
              sweep.link.lossAndProbabilities(sweep.atPoint(margins, chunk), p);
              for (int i = 0; i < chunk.rows(); i++) {
                row.load(chunk, i);
                Arrays.setAll(x, a -> cell(row, columns[a]));
                addRow(x, p, i, sweep.link.weights[i], ofChunk);
              }
              // Adding in two levels keeps the rounding small.
              for (int a = 0; a < hessian.length; a++) {
                Vec.addScaled(hessian[a], 1, ofChunk[a]);
                Arrays.fill(ofChunk[a], 0);
              }
            });
    return new Sums(sums.weight(), sums.scalars(), sums.maxima(), hessian, sums.triangles());
  }

  private double cell(UnpackedRow row, int column) {
    if (column == view.features()) {
      return 1;
    }
    int e = Arrays.binarySearch(row.columns, 0, row.count, column);
    return (e < 0 ? 0 : row.values[e]) - view.centre()[column];
  }

  private void addRow(double[] x, double[][] p, int i, double weight, double[][] hessian) {
    for (int k = 0; k < p.length; k++) {
      for (int l = k + 1; l < p.length; l++) {
        double c = weight * p[k][i] * p[l][i];
        addSquare(x, c, hessian, k, k);
        if (!view.binomial()) {
          addSquare(x, c, hessian, l, l);
          addSquare(x, -c, hessian, k, l);
          addSquare(x, -c, hessian, l, k);
        }
      }
    }
  }

  private static void addSquare(double[] x, double c, double[][] hessian, int k, int l) {
    for (int a = 0; a < x.length; a++) {
      double[] target = hessian[k * x.length + a];
      for (int b = 0; b < x.length && x[a] != 0; b++) {
        target[l * x.length + b] += c * x[a] * x[b];
      }
    }
  }

  @Override
  public long resultBytes() {
    return 8L * size() * size();
  }

  @Override
  public String description() {
    return "curvature of the unpenalised features";
  }
}
