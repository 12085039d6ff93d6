package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.pass.ProbePass;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.wide.Anchor;
import tensorlogit.kernel.wide.DiagonalPass;
import tensorlogit.kernel.wide.HeldRows;
import tensorlogit.kernel.wide.SparseGram;
import tensorlogit.kernel.wide.SparseHessianPass;
import tensorlogit.linalg.Pieces;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.inexact.LocalModel;
import tensorlogit.optimize.inexact.Relaxation;

/**
 * The objective's derivatives at one point, on a working set.
 *
 * <p>The preconditioner eliminates each intercept exactly, which centres the features by their
 * curvature. What is left is taken as diagonal, apart from a {@link ForestBlock} or a {@link
 * HeadBlock}.
 */
final class WideModel implements LocalModel {

  /** A centred square is a difference, and known only to about this share of the square. */
  private static final double LEAST_VARIANCE = 1e-10;

  /** The diagonal of a coordinate whose rows are all set aside or far ahead. It takes no step. */
  private static final double NO_CURVATURE = 1e-280;

  /** Keeps a forest's factor regular without a ridge, as a share of the diagonal. */
  private static final double LEAST_TIE = 1e-6;

  private final WorkingColumns working;
  private final double[] x;
  private final double[][] point;
  private final double[] ridge;
  private final Anchor anchor;
  private final boolean shiftFree;
  private boolean forgetful;
  private int products;

  /** Once it is summed, products come from the Hessian's entries and not from the rows. */
  private @Nullable SparseGram hessian;

  /** Or from the columns, if they are held. */
  private @Nullable ColumnCurvature columns;

  private double hessianDue = Double.POSITIVE_INFINITY;
  private int hessianLimit;
  private Consumer<SparseGram> hessianListener = summed -> {};

  /** Σ c x, and Σ c x² with the ridge. */
  private final double[] linear;

  private final double[] diagonal;

  /** By output, for each node of the forest: its entry, and its nested column's centred square. */
  private final int[][] nodes;

  private final double[][] nestedCurvatures;
  private @Nullable HeadBlock head;

  /** Reused by every product: a vector may have millions of entries. */
  private final double[][] direction;

  private final double[] product;

  /**
   * Sums the diagonal.
   *
   * @param shiftFree whether the solution's coefficients add up to 0 over the classes
   * @param headPlaces one output's entries for a new head block, if any
   */
  WideModel(
      WorkingColumns working,
      double[] x,
      double[] ridge,
      double caution,
      boolean shiftFree,
      int[] headPlaces,
      @Nullable HeadBlock oldHead) {
    this.working = working;
    this.ridge = ridge;
    direction = new double[working.outputs()][working.view.features() + 1];
    product = new double[x.length];
    this.shiftFree = shiftFree;
    this.x = x;
    point = working.forKernels(x);
    anchor = Anchor.at(point, caution);
    int[] headColumns = Arrays.stream(headPlaces).map(a -> working.columns[a]).toArray();
    Sums sums = working.rows.run(new DiagonalPass(working.view, anchor, headColumns));
    nestedCurvatures = new double[working.outputs()][];
    Arrays.setAll(nestedCurvatures, k -> nestedCurvatures(sums, k));
    linear = working.vector(sums.vectors(), 0, sums.weight());
    diagonal = working.vector(sums.vectors(), working.outputs(), sums.weight());
    nodes = new int[working.outputs()][];
    Arrays.setAll(nodes, working::entriesOfNodes);
    // An indicator is its own square. The nested squares would count twice what cancels.
    Arrays.stream(nodes)
        .flatMapToInt(Arrays::stream)
        .filter(i -> i >= 0)
        .forEach(i -> diagonal[i] = Math.max(linear[i], LEAST_VARIANCE * diagonal[i]));
    for (int i = 0; i < diagonal.length; i++) {

      diagonal[i] = Math.max(NO_CURVATURE, diagonal[i] * working.units[i] + ridge[i]);
    }
    head = headColumns.length == 0 ? oldHead : HeadBlock.of(working, headColumns, sums, ridge);
  }

  private double[] nestedCurvatures(Sums sums, int k) {
    double[] first = sums.vectors()[k];
    double[] second = sums.vectors()[working.outputs() + k];
    double mass = working.intercept(k) < 0 ? 0 : first[working.view.features()];
    return Arrays.stream(working.forest.columns())
        .mapToDouble(j -> second[j] - (mass > 0 ? first[j] * first[j] / mass : 0))
        .map(square -> Math.max(0, square) / sums.weight())
        .toArray();
  }

  /** {@code inverse} is 0 for the entries that stay where they are. */
  private ForestBlock forestBlock(int k, double[] inverse, double mu) {
    int[] entries = Arrays.stream(nodes[k]).map(i -> i < 0 || inverse[i] == 0 ? -1 : i).toArray();
    double[] units = new double[entries.length];
    double[] ties = new double[entries.length];
    for (int n = 0; n < entries.length; n++) {
      int i = entries[n];
      if (i >= 0) {
        units[n] = working.units[i];
        ties[n] = (ridge[i] + (mu + LEAST_TIE) * diagonal[i]) / (units[n] * units[n]);
      }
    }
    return new ForestBlock(working.forest, entries, units, nestedCurvatures[k].clone(), ties);
  }

  @Nullable HeadBlock head() {
    return head;
  }

  int products() {
    return products;
  }

  /** Sums the Hessian after so many products, if it has at most {@code limit} entries. */
  void sumHessianAfter(double due, int limit, Consumer<SparseGram> listener) {
    hessianDue = due;
    hessianLimit = limit;
    hessianListener = listener;
  }

  /** {@code near} is the working set's rows, on the driver. */
  void holdColumns(PassRunner near) {
    columns = new ColumnCurvature(working, HeldRows.at(anchor, near, working.view), ridge);
  }

  @Override
  public Optional<Relaxation> relaxation() {
    return Optional.ofNullable(columns);
  }

  @Override
  public double[] along(double[] h, double[] lengths) {
    working.forKernels(h, direction);
    Sums sums = working.rows.run(new ProbePass(working.view, point, direction, lengths, false));
    double[] values = new double[lengths.length];
    for (int t = 0; t < values.length; t++) {
      double squares = 0;
      for (int i = 0; i < h.length; i++) {
        double moved = x[i] + lengths[t] * h[i];
        squares += ridge[i] * moved * moved;
      }
      values[t] = sums.scalars()[t] / sums.weight() + squares / 2;
    }
    return values;
  }

  /** Block (k, l) of the Hessian is minus their Gram matrix, and a row of blocks adds up to 0. */
  private Sums product(SparseGram gram) {
    double[][] out = new double[direction.length][gram.size()];
    if (working.view.binomial()) {
      gram.addProduct(0, direction[0], out[0]);
    }
    for (int k = 0, pair = 0; k < out.length; k++) {
      for (int l = k + 1; l < out.length; l++, pair++) {
        double[] part = new double[gram.size()];
        gram.addProduct(pair, Vec.minus(direction[k], direction[l]), part);
        Vec.addScaled(out[k], 1, part);
        Vec.addScaled(out[l], -1, part);
      }
    }
    return new Sums(gram.weight(), new double[0], new double[0], out, new double[0][]);
  }

  private Sums run(Function<Anchor, Pass<Sums>> pass) {
    Sums sums = working.rows.run(pass.apply(forgetful ? anchor : anchor.byKeyAlone()));
    if (sums.scalars()[Anchor.FORGOTTEN] == 0) {
      return sums;
    }
    forgetful = true;
    return run(pass);
  }

  private Sums product(boolean third) {
    return run(at -> working.product(at, direction, third));
  }

  @Override
  public double[] times(double[] v) {
    if (products++ >= hessianDue) {
      SparseGram summed =
          working.rows.run(new SparseHessianPass(working.view, anchor, hessianLimit));
      hessianListener.accept(summed);
      hessian = summed.usable() ? summed : null;
      hessianDue = Double.POSITIVE_INFINITY;
    }
    if (columns != null) {
      columns.times(v, product);
      return product;
    }
    working.forKernels(v, direction);
    Sums sums = hessian == null ? product(false) : product(hessian);
    working.eachOutput(
        k -> {
          working.read(k, sums.vectors()[k], sums.weight(), product);
          for (int i = working.starts[k]; i < working.starts[k + 1]; i++) {
            product[i] += ridge[i] * v[i];
          }
        });
    return product;
  }

  @Override
  public double[] third(double[] h) {
    working.forKernels(h, direction);
    Sums sums = product(true);
    return working.vector(sums.vectors(), 0, sums.weight());
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public UnaryOperator<double[]> preconditioner(int[] held, double mu) {
    double[] means = new double[diagonal.length];
    double[] inverse = new double[diagonal.length];
    for (int k = 0; k < working.outputs(); k++) {
      int intercept = working.intercept(k);
      boolean centres = intercept >= 0 && Arrays.binarySearch(held, intercept) < 0;
      for (int i = working.starts[k]; i < working.starts[k + 1]; i++) {
        means[i] = centres && i != intercept ? linear[i] / (diagonal[intercept] * (1 + mu)) : 0;
        double centred = Math.max(LEAST_VARIANCE * diagonal[i], diagonal[i] - means[i] * linear[i]);

        inverse[i] = diagonal[i] == NO_CURVATURE ? 0 : 1 / (centred + mu * diagonal[i]);
      }
    }
    for (int i : held) {
      means[i] = 0;
      inverse[i] = 0;
    }
    HeadBlock block = held.length == 0 ? head : null;
    ForestBlock[] forests = new ForestBlock[working.outputs()];
    Arrays.setAll(forests, k -> forestBlock(k, inverse, mu));
    double[] z = new double[diagonal.length];
    return residual -> {
      working.eachOutput(
          k -> {
            int intercept = working.intercept(k);
            double pull = intercept < 0 ? 0 : residual[intercept];
            for (int i = working.starts[k]; i < working.starts[k + 1]; i++) {
              z[i] = inverse[i] * (residual[i] - means[i] * pull);
            }
            forests[k].solve(i -> residual[i] - means[i] * pull, z);
            if (block != null) {
              block.solve(working.starts[k], i -> residual[i] - means[i] * pull, z);
            }
            if (intercept >= 0) {
              z[intercept] -= Vec.dot(means, z, working.starts[k], intercept);
            }
          });
      if (shiftFree) {
        removeShifts(z, working.starts[1]);
      }
      return z;
    };
  }

  /**
   * Adding the same to every class's coefficient changes no probability. Only the ridge curves such
   * directions, so they would be the slowest of all if a solve ever entered them.
   */
  static void removeShifts(double[] z, int width) {
    double share = (double) width / z.length;
    int strip = 512;
    Pieces.each(
        (width + strip - 1) / strip,
        z.length,
        piece -> {
          int first = piece * strip;
          double[] mean = new double[Math.min(strip, width - first)];
          for (int base = first; base < z.length; base += width) {
            for (int a = 0; a < mean.length; a++) {
              mean[a] += share * z[base + a];
            }
          }
          for (int base = first; base < z.length; base += width) {
            for (int a = 0; a < mean.length; a++) {
              z[base + a] -= mean[a];
            }
          }
        });
  }
}
