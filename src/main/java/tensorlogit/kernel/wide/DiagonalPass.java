package tensorlogit.kernel.wide;

import java.util.Arrays;
import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.CentredRows;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.sweep.OutputTable;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * The parts of the Hessian that make a preconditioner. With c = w p (1 - p), the vectors are Σ c x
 * for each output, and then Σ c x² for each.
 *
 * @param head the one triangle is Σ c x x' over these ascending columns, with the outputs' mean c
 */
public record DiagonalPass(RowView view, Anchor anchor, int[] head) implements Pass<Sums> {

  @Override
  public Sums sum(Iterator<Block> blocks) {
    int outputs = view.outputs();
    Sweep sweep = new Sweep(view, 1, 0);
    Anchor.Probabilities probabilities = anchor.in(sweep);
    CentredRows centred = new CentredRows(view.centre());
    OutputTable linear = new OutputTable(outputs, view.features() + 1);
    OutputTable squares = new OutputTable(outputs, view.features() + 1);
    HeadGram gram = new HeadGram(view.features(), head);
    double[] masses = new double[outputs];
    double[][] c = Sweep.perRow(outputs);
    Sums sums =
        sweep.run(
            blocks,
            chunk -> {
              sweep.link.diagonal(probabilities.of(chunk), c);
              centred.load(chunk);
              linear.addColumnSums(centred.rows(), centred.first(), chunk.rows(), c);
              squares.addColumnSums(centred.map(x -> x * x), centred.first(), chunk.rows(), c);
              for (int k = 0; k < outputs; k++) {
                masses[k] += chunk.total(c[k]);
              }
              for (int i = 0; i < chunk.rows() && head.length > 0; i++) {
                double total = 0;
                for (double[] own : c) {
                  total += own[i];
                }
                gram.add(centred.rows(), centred.first() + i, total / outputs);
              }
            });
    double[][] vectors = new double[2 * outputs][];
    for (int k = 0; k < vectors.length; k++) {
      vectors[k] = (k < outputs ? linear : squares).output(k % outputs);
      vectors[k][view.features()] = masses[k % outputs];
    }
    return new Sums(
        sums.weight(), sums.scalars(), sums.maxima(), vectors, new double[][] {gram.triangle});
  }

  @Override
  public long resultBytes() {
    return 2 * view.vectorBytes() + 4L * head.length * (head.length + 1);
  }

  @Override
  public String description() {
    return "diagonal of the Hessian";
  }

  private static final class HeadGram {
    final double[] triangle;
    private final int[] placeOf;
    private final int[] places;
    private final double[] values;

    HeadGram(int features, int[] head) {
      triangle = new double[head.length * (head.length + 1) / 2];
      placeOf = new int[head.length == 0 ? 0 : features];
      Arrays.fill(placeOf, -1);
      for (int a = 0; a < head.length; a++) {
        placeOf[head[a]] = a;
      }
      places = new int[head.length + 1];
      values = new double[head.length + 1];
    }

    void add(SparseRows rows, int row, double c) {
      int count = 0;
      for (int e = rows.starts[row]; e < rows.starts[row + 1]; e++) {
        places[count] = placeOf[rows.columns[e]];
        values[count] = rows.values == null ? 1 : rows.values[e];
        count += ~places[count] >>> 31;
      }

      for (int a = 0; a < count; a++) {
        int base = Sums.rowBase(places.length - 1, places[a]);
        double factor = c * values[a];
        for (int b = a; b < count; b++) {
          triangle[base + places[b]] += factor * values[b];
        }
      }
    }
  }
}
