package tensorlogit.logistic.problem;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Limits;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.exact.ExactRows;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.optimize.Penalty;

/**
 * The coordinates that the methods work in, and the way between them and the kernels' sums.
 *
 * <p>Constant features are left out, unless a bound forces a coefficient on them, and so are
 * classes without rows wherever an intercept can take them to probability 0. Features are centred
 * if the intercepts are free, and scaled to a mean square of about 1. A point holds, for one output
 * after another, the features' coefficients and then the intercept, if there is one.
 */
public final class Design {
  public final DataSummary data;
  public final ModelSpec spec;

  /** The column behind each coordinate of an output; the intercept's is the feature count. */
  public final int[] columns;

  /** The coefficient set behind each output. */
  final int[] sets;

  public final RowView view;

  /** A coordinate is a coefficient times this. */
  public final double[] scales;

  public final Regulariser regulariser;

  /**
   * For fits without a dense Hessian. It centres only a column that is never zero and far from it,
   * so that sparse rows stay sparse, and one far cell costs the others no digits.
   */
  public static Design sparse(DataSummary data, ModelSpec spec, Kernel kernel) {
    IntToDoubleFunction centre =
        j ->
            (data.least(j) > 0 || data.greatest(j) < 0)
                    && Math.abs(data.mean(j)) > 2 * data.deviation(j)
                    && data.least(j) < data.greatest(j)
                ? data.mean(j)
                : 0;
    return new Design(data, spec, kernel, centre);
  }

  Design(DataSummary data, ModelSpec spec, Kernel kernel) {
    this(data, spec, kernel, data::mean);
  }

  private Design(DataSummary data, ModelSpec spec, Kernel kernel, IntToDoubleFunction centreOf) {
    this.data = data;
    this.spec = spec;
    int features = data.features();
    columns =
        IntStream.rangeClosed(0, features)
            .filter(
                j -> j == features ? spec.fitIntercept() : !isConstant(j) || spec.excludesZero(j))
            .toArray();
    sets = IntStream.range(0, spec.coefficientSets()).filter(this::isModelled).toArray();
    double[] centre = new double[features];
    if (hasFreeIntercepts()) {
      Arrays.setAll(centre, centreOf);
    }
    int[] classOfLabel = new int[Math.max(2, spec.classes())];
    Arrays.setAll(
        classOfLabel, label -> spec.multinomial() ? Arrays.binarySearch(sets, label) : label);
    int classes = spec.multinomial() ? sets.length : 2;
    view = new RowView(centre, classOfLabel, classes, !spec.multinomial(), kernel, List.of(), 1);
    scales = Arrays.stream(columns).mapToDouble(j -> scaleOf(j, centre)).toArray();

    regulariser = regulariser(scales);
  }

  /** The same regulariser over coordinates that are the coefficients themselves. */
  public Regulariser regulariserInOwnUnits() {
    return regulariser(Arrays.stream(scales).map(scale -> 1).toArray());
  }

  public ExactRows exactRows() {
    return new ExactRows(
        columns, data.features(), view.classOfLabel(), view.classes(), data.weight());
  }

  private Regulariser regulariser(double[] units) {
    double[] ridge = new double[dimension()];
    double[] weights = new double[dimension()];
    double[] lower = new double[dimension()];
    double[] upper = new double[dimension()];
    for (int i = 0; i < ridge.length; i++) {
      int set = sets[i / width()];
      int column = columns[i % width()];
      double scale = units[i % width()];
      double unit = penaltyUnit(column) / scale;
      double strength = spec.regParam() * spec.penaltyFactor(column);
      ridge[i] = strength * (1 - spec.elasticNet()) * unit * unit;
      weights[i] = strength * spec.elasticNet() * unit;
      lower[i] = lower(set, column) * scale;
      upper[i] = upper(set, column) * scale;
    }
    return new Regulariser(ridge, new Penalty(weights, lower, upper));
  }

  public boolean isConstant(int column) {
    return column < data.features() && data.least(column) == data.greatest(column);
  }

  /** A constant feature is held at 0, as in MLlib, or as near to it as its bounds allow. */
  double lower(int set, int column) {
    return isConstant(column) ? spec.nearestZero(set, column) : spec.lower(set, column);
  }

  double upper(int set, int column) {
    return isConstant(column) ? spec.nearestZero(set, column) : spec.upper(set, column);
  }

  /** The greatest magnitude of a coordinate's column, uncentred, in the coordinate's units. */
  public double extent(int coordinate) {
    int j = columns[coordinate % width()];
    return isIntercept(coordinate)
        ? 1
        : Math.max(-data.least(j), data.greatest(j)) / scales[coordinate % width()];
  }

  private boolean isModelled(int set) {
    return !spec.multinomial()
        || data.classWeight(set) > 0
        || !spec.fitIntercept()
        || spec.lower(set, data.features()) > Double.NEGATIVE_INFINITY;
  }

  private boolean hasFreeIntercepts() {
    int last = data.features();
    return spec.fitIntercept()
        && Arrays.stream(sets)
            .allMatch(
                k ->
                    Double.isInfinite(spec.lower(k, last))
                        && Double.isInfinite(spec.upper(k, last)));
  }

  private double scaleOf(int column, double[] centre) {
    if (column == centre.length || isConstant(column)) {
      return 1;
    }
    if (!(data.deviation(column) >= 1 / Limits.MAGNITUDE)) {
      throw new IllegalArgumentException(
          "The feature at index %s has a standard deviation below the limit of %s: rescale it."
              .formatted(column, 1 / Limits.MAGNITUDE));
    }
    return Math.hypot(data.deviation(column), data.mean(column) - centre[column]);
  }

  /** MLlib penalises a coefficient times this. */
  double penaltyUnit(int column) {
    return column == data.features() ? 0 : spec.standardization() ? data.deviation(column) : 1;
  }

  /** The coordinates of one output. */
  public int width() {
    return columns.length;
  }

  /** The coordinates of one output that have no penalty, ascending. */
  public int[] unpenalised() {
    if (spec.penalisesAll()) {
      // Without a look at each of what may be millions.
      return spec.fitIntercept() ? new int[] {width() - 1} : new int[0];
    }
    return IntStream.range(0, width())
        .filter(a -> isIntercept(a) || !spec.penalises(columns[a]))
        .toArray();
  }

  public int outputs() {
    return sets.length;
  }

  /** That of a softmax's reference class; negative if there is none. */
  public int referenceOutput() {
    return spec.multinomial() ? Arrays.binarySearch(sets, spec.referenceClass().orElse(-1)) : -1;
  }

  public int dimension() {
    return outputs() * width();
  }

  public boolean isIntercept(int coordinate) {
    return columns[coordinate % width()] == data.features();
  }

  /** The coordinate of a coefficient, or -1 if it has none. */
  public int coordinate(int set, int column) {
    int output = Arrays.binarySearch(sets, set);
    int a = Arrays.binarySearch(columns, column);
    return output < 0 || a < 0 ? -1 : output * width() + a;
  }

  /** The weight of each class that the kernels model. */
  public double[] classWeights() {
    return IntStream.range(0, view.classes())
        .mapToDouble(k -> data.classWeight(spec.multinomial() ? sets[k] : k))
        .toArray();
  }

  /**
   * The best point without features, bounds aside. Of the offsets, it allows only for their mean.
   */
  public double[] nullPoint() {
    double[] x = new double[dimension()];
    if (spec.fitIntercept()) {
      double[] logs =
          Arrays.stream(classWeights())
              .map(w -> Math.log(w > 0 ? w : data.weight() / 100))
              .toArray();
      double level = spec.multinomial() ? Arrays.stream(logs).average().orElse(0) : logs[0];
      for (int k = 0; k < outputs(); k++) {
        x[(k + 1) * width() - 1] = logs[spec.multinomial() ? k : 1] - level;
      }
      if (data.hasOffsets()) {
        x[x.length - 1] -= data.totals().offsets() / data.weight();
      }
    }
    return x;
  }

  /** The least mean loss without features or offsets. */
  public double nullLoss() {
    if (!spec.fitIntercept()) {
      return Math.log(view.classes());
    }
    return Arrays.stream(classWeights())
        .map(w -> w > 0 ? w / data.weight() * Math.log(data.weight() / w) : 0)
        .sum();
  }

  /** A point or direction as the kernels take it. */
  public double[][] forKernels(double[] x) {
    double[][] coefficients = new double[outputs()][data.features() + 1];
    for (int k = 0; k < outputs(); k++) {
      for (int a = 0; a < width(); a++) {
        coefficients[k][columns[a]] = x[k * width() + a] / scales[a];
      }
    }
    return coefficients;
  }

  /** A pass's vectors, as a mean over its rows. */
  public double[] vector(Sums sums) {
    return vector(sums.vectors(), 0, sums.weight());
  }

  /** The same for a vector for each output, from {@code first} on. */
  public double[] vector(double[][] sums, int first, double weight) {
    double[] vector = new double[dimension()];
    for (int k = 0; k < outputs(); k++) {
      for (int a = 0; a < width(); a++) {
        vector[k * width() + a] = sums[first + k][columns[a]] / weight / scales[a];
      }
    }
    return vector;
  }

  /** One of a pass's triangles, divided by {@code weight}, as a full matrix over one output. */
  double[][] matrix(double[] triangle, double weight) {
    double[][] matrix = new double[width()][width()];
    for (int a = 0; a < width(); a++) {
      int base = Sums.rowBase(data.features() + 1, columns[a]);
      for (int b = a; b < width(); b++) {
        matrix[a][b] = triangle[base + columns[b]] / weight / (scales[a] * scales[b]);
        matrix[b][a] = matrix[a][b];
      }
    }
    return matrix;
  }
}
