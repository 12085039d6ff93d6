package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Memo;
import tensorlogit.kernel.block.Renumbering;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.kernel.sweep.RewrittenRows;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.wide.Anchor;
import tensorlogit.kernel.wide.ProductPass;
import tensorlogit.kernel.wide.UnitProductPass;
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

  /** Over the view's columns. Unless it is empty, the rows are nested by it. */
  final Forest forest;

  /** Whether most entries are 1. */
  private final boolean indicators;

  private final long key = Memo.newKey();

  /** Where each output's entries begin, then their count. */
  final int[] starts;

  /** Each entry's column in {@link #view}. */
  final int[] columns;

  /** An entry times this is a coefficient. */
  final double[] units;

  WorkingColumns(
      LogisticObjective objective, int[] coordinates, Forest nested, boolean indicators) {
    this.indicators = indicators;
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
    boolean ruledOut = !whole.exclusions().isEmpty();
    boolean drops = few.length < (1 - WORTH_DROPPING) * features && !ruledOut;
    kept = drops ? few : IntStream.range(0, features).toArray();
    PassRunner plain = objective.loss().runner;
    if (drops) {
      plain = new RewrittenRows(plain, new Renumbering(features, few));
      Arrays.setAll(
          columns, i -> columns[i] == features ? few.length : Arrays.binarySearch(few, columns[i]));
    }
    double[] centre = Vec.select(whole.centre(), kept);
    forest = ruledOut ? Forest.NONE : drops ? nested.over(kept) : nested;
    rows = forest.size() == 0 ? plain : new RewrittenRows(plain, forest.nesting(centre));
    view =
        new RowView(
            forest.size() == 0 ? centre : new double[kept.length],
            whole.classOfLabel(),
            whole.classes(),
            whole.binomial(),
            whole.kernel(),
            whole.exclusions(),
            1,
            whole.withOffsets());
  }

  /** Each of the forest's nodes as an entry of this output, or a negative number. */
  int[] entriesOfNodes(int k) {
    return Arrays.stream(forest.columns())
        .map(column -> Arrays.binarySearch(columns, starts[k], starts[k + 1], column))
        .toArray();
  }

  Pass<Sums> product(Anchor anchor, double[][] direction, boolean third) {
    ProductPass pass = new ProductPass(view, anchor, direction, third);
    return indicators && view.binomial() ? new UnitProductPass(pass, key) : pass;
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

  /** Into arrays that are zero, or have been used for this before. */
  double[][] forKernels(double[] v, double[][] coefficients) {
    eachOutput(
        k -> {
          double[] own = coefficients[k];
          for (int column : forest.columns()) {
            own[column] = 0;
          }
          for (int i = starts[k]; i < starts[k + 1]; i++) {
            own[columns[i]] = v[i] * units[i];
          }
          forest.addAncestors(own);
        });
    return coefficients;
  }

  /** A vector for each output, from {@code first} on, as a mean over rows of this weight. */
  double[] vector(double[][] sums, int first, double weight) {
    double[] v = new double[columns.length];
    eachOutput(k -> read(k, sums[first + k], weight, v));
    return v;
  }

  /** The same for one output. Both may overwrite the sums. */
  void read(int k, double[] sums, double weight, double[] v) {
    forest.addDescendants(sums);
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
