package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Renumbering;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.kernel.sweep.RenumberedRows;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.linalg.Pieces;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;

/**
 * Some of a design's coordinates, and the rows with only the columns behind them. A vector here has
 * an entry for each of those coordinates, one output after another.
 */
final class WorkingColumns {
  /** Copying the rows pays if it drops more than this share of the columns. */
  private static final double WORTH_DROPPING = 0.25;

  final int[] coordinates;
  final PassRunner rows;
  final RowView view;

  /** The design's column behind each of the view's. */
  final int[] kept;

  /** Where each output's entries begin, then their count. */
  final int[] starts;

  /** Each entry's column in {@link #view}. */
  final int[] columns;

  /** An entry times this is a coefficient. */
  final double[] units;

  WorkingColumns(LogisticObjective objective, int[] coordinates) {
    this.coordinates = coordinates;
    Design design = objective.design();
    RowView whole = objective.view();
    int features = whole.features();
    starts = new int[design.outputs() + 1];
    columns = new int[coordinates.length];
    units = new double[coordinates.length];
    boolean[] used = new boolean[features + 1];
    for (int k = 0, i = 0; k < design.outputs(); k++) {
      for (; i < coordinates.length && coordinates[i] < (k + 1) * design.width(); i++) {
        int a = coordinates[i] - k * design.width();
        columns[i] = design.columns[a];
        units[i] = 1 / design.scales[a];
        used[columns[i]] = true;
      }
      starts[k + 1] = i;
    }
    int[] few = IntStream.range(0, features).filter(j -> used[j]).toArray();
    if (few.length >= (1 - WORTH_DROPPING) * features || !whole.exclusions().isEmpty()) {
      kept = IntStream.range(0, features).toArray();
      rows = objective.loss().runner;
      view = whole;
      return;
    }
    kept = few;
    rows = new RenumberedRows(objective.loss().runner, new Renumbering(features, few));
    view =
        new RowView(
            Vec.select(whole.centre(), few),
            whole.classOfLabel(),
            whole.classes(),
            whole.binomial(),
            whole.kernel(),
            List.of(),
            1);
    Arrays.setAll(
        columns, i -> columns[i] == features ? few.length : Arrays.binarySearch(few, columns[i]));
  }

  int outputs() {
    return starts.length - 1;
  }

  /** The entry of an output's intercept, or -1. */
  int intercept(int k) {
    int last = starts[k + 1] - 1;
    return last >= starts[k] && columns[last] == view.features() ? last : -1;
  }

  double[][] forKernels(double[] v) {
    return forKernels(v, new double[outputs()][view.features() + 1]);
  }

  /** Into arrays that are zero wherever no entry lies. */
  double[][] forKernels(double[] v, double[][] coefficients) {
    eachOutput(
        k -> {
          double[] own = coefficients[k];
          for (int i = starts[k]; i < starts[k + 1]; i++) {
            own[columns[i]] = v[i] * units[i];
          }
        });
    return coefficients;
  }

  /** A vector for each output, from {@code first} on, as a mean over rows of this weight. */
  double[] vector(double[][] sums, int first, double weight) {
    double[] v = new double[columns.length];
    eachOutput(k -> read(k, sums[first + k], weight, v));
    return v;
  }

  /** The same for one output. */
  void read(int k, double[] sums, double weight, double[] v) {
    double share = 1 / weight;
    for (int i = starts[k]; i < starts[k + 1]; i++) {
      v[i] = sums[columns[i]] * share * units[i];
    }
  }

  /** Perhaps several at once. */
  void eachOutput(IntConsumer task) {
    Pieces.each(outputs(), columns.length, task);
  }
}
