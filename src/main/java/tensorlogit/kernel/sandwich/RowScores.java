package tensorlogit.kernel.sandwich;

import java.util.Arrays;
import java.util.List;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.UnpackedRow;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sweep;

/**
 * Scores in doubles: for one output after another, the residual times each column.
 *
 * @param columns those that count, ascending; the feature count stands for the intercept
 * @param centre what is subtracted from each feature. Only one that is never zero may have any, so
 *     that sparse rows have sparse scores.
 * @param scales what then divides each of the columns
 * @param totalWeight divides each row's weight
 */
public record RowScores(
    RowView view,
    double[][] point,
    int[] columns,
    double[] centre,
    double[] scales,
    double totalWeight)
    implements ScoreSource {

  @Override
  public int size() {
    return view.outputs() * columns.length;
  }

  @Override
  public Reader reader(Block block) {
    double[][] residuals = residuals(block);
    int[] placeOf = new int[view.features() + 1];
    Arrays.setAll(placeOf, j -> Arrays.binarySearch(columns, j));
    UnpackedRow row = new UnpackedRow();
    int[] places = new int[columns.length];
    double[] cells = new double[columns.length];
    return (chunk, i) -> {
      row.load(chunk, i);
      int count = 0;
      for (int e = 0; e <= row.count; e++) {
        int j = e < row.count ? row.columns[e] : view.features();
        double value = e < row.count ? row.values[e] - centre[j] : 1;
        if (placeOf[j] >= 0 && value != 0) {
          places[count] = placeOf[j];
          cells[count++] = value / scales[placeOf[j]];
        }
      }
      int[] at = new int[residuals.length * count];
      double[] values = new double[at.length];
      for (int k = 0; k < residuals.length; k++) {
        for (int e = 0; e < count; e++) {
          at[k * count + e] = k * columns.length + places[e];
          values[k * count + e] = residuals[k][chunk.first() + i] * cells[e];
        }
      }
      return new UnitScore(block.extras.cluster(chunk.first() + i), at, values);
    };
  }

  /** By output and row. */
  private double[][] residuals(Block block) {
    double[][] all = new double[view.outputs()][block.rows()];
    Sweep sweep = new Sweep(view, 0, 0);
    Margins margins = sweep.margins(point);
    double[][] p = Sweep.perRow(view.classes());
    double[][] own = Sweep.perRow(view.outputs());
    sweep.run(
        List.of(block).iterator(),
        chunk -> {
          sweep.link.lossAndProbabilities(sweep.atPoint(margins, chunk), p);
          sweep.link.residuals(p, own);
          for (int i = 0; i < chunk.rows(); i++) {
            int row = chunk.first() + i;
            own[0][i] += sweep.link.weights[i] * block.extras.otherHalf(row) * p[1][i];
            for (int k = 0; k < all.length; k++) {
              all[k][row] = own[k][i] / totalWeight;
            }
          }
        });
    return all;
  }
}
