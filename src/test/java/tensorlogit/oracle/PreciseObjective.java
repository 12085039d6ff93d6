package tensorlogit.oracle;

import static tensorlogit.oracle.Dyadic.ONE;
import static tensorlogit.oracle.Dyadic.ZERO;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * MLlib's objective times the sum of the weights, in the features' own units. A point holds one
 * class's coefficients after another's. A binomial model is a softmax whose first class is held at
 * 0, and whatever else is not fitted is held in the same way, by equal bounds.
 */
final class PreciseObjective {
  /** Bits of the few inexact constants and quotients: 1e-36. */
  static final int BITS = 120;

  /** A class this far behind has a probability below the least double. */
  private static final double OUT_OF_SIGHT = -800;

  final SmallProblem problem;
  final int rows;
  final int classes;
  final int width;
  final Dyadic[][] x;
  final int[] labels;
  final Dyadic[] weights;
  final Dyadic totalWeight;
  final Dyadic[] ridge;
  final Dyadic[] l1;
  final double[] lower;
  final double[] upper;

  /** For each row, the products of its cells a ≥ b, at a (a + 1) / 2 + b. */
  final Dyadic[][] products;

  PreciseObjective(SmallProblem problem, Set<Integer> omittedColumns) {
    this.problem = problem;
    int[] counted = problem.countedRows().toArray();
    rows = counted.length;
    classes = problem.classes();
    width = problem.features() + 1;
    labels = Arrays.stream(counted).map(i -> problem.labels()[i]).toArray();
    weights = Dyadic.of(Arrays.stream(counted).mapToDouble(i -> problem.weights()[i]).toArray());
    totalWeight = Arrays.stream(weights).reduce(ZERO, Dyadic::plus);
    x = new Dyadic[rows][width];
    products = new Dyadic[rows][width * (width + 1) / 2];
    for (int i = 0; i < rows; i++) {
      for (int a = 0; a < width; a++) {
        x[i][a] = Dyadic.of(problem.cell(counted[i], a));
        for (int b = 0; b <= a; b++) {
          products[i][a * (a + 1) / 2 + b] = x[i][a].times(x[i][b]);
        }
      }
    }
    ridge = Dyadic.zeros(dimension());
    l1 = Dyadic.zeros(dimension());
    lower = new double[dimension()];
    upper = new double[dimension()];
    for (int column = 0; column < width; column++) {
      penalise(column);
      bound(column, problem.isFitted(column) && !omittedColumns.contains(column));
    }
  }

  private void penalise(int column) {
    if (!problem.penalises(column)) {
      return;
    }
    Dyadic variance = problem.standardization() ? variance(column) : ONE;
    Dyadic strength = totalWeight.times(problem.regParam()).times(problem.factor(column));
    Dyadic share = Dyadic.of(problem.elasticNet());
    Dyadic deviation = variance.sqrt(BITS);
    for (int k = 0; k < classes; k++) {
      ridge[k * width + column] = strength.times(ONE.minus(share)).times(variance).rounded(BITS);
      l1[k * width + column] = strength.times(share).times(deviation).rounded(BITS);
    }
  }

  /** The unbiased weighted variance, (W Σ w x² - (Σ w x)²) / (W² - Σ w²). */
  private Dyadic variance(int column) {
    Dyadic sum = ZERO;
    Dyadic squares = ZERO;
    for (int i = 0; i < rows; i++) {
      Dyadic weighted = weights[i].times(x[i][column]);
      sum = sum.plus(weighted);
      squares = squares.plus(weighted.times(x[i][column]));
    }
    Dyadic pairs = totalWeight.times(totalWeight).minus(Dyadic.dot(weights, weights));
    return totalWeight.times(squares).minus(sum.times(sum)).over(pairs, BITS);
  }

  private void bound(int column, boolean fitted) {
    boolean free = problem.multinomial() && !problem.penalises(column);
    for (int set = 0; set < problem.sets(); set++) {
      int j = coordinate(set, column);
      lower[j] = problem.least(set, column);
      upper[j] = problem.greatest(set, column);
      free &= Double.isInfinite(lower[j]) && Double.isInfinite(upper[j]);
      if (!fitted) {
        lower[j] = column == width - 1 ? 0 : nearestZero(j);
        upper[j] = lower[j];
      }
    }
    if (free) {
      // A shift common to all classes changes nothing, so one class may stay at 0.
      lower[labels[0] * width + column] = 0;
      upper[labels[0] * width + column] = 0;
    }
  }

  int dimension() {
    return classes * width;
  }

  int coordinate(int set, int column) {
    return (problem.multinomial() ? set : 1) * width + column;
  }

  double nearestZero(int j) {
    return Math.max(lower[j], Math.min(upper[j], 0));
  }

  int[] movable() {
    return IntStream.range(0, dimension()).filter(j -> lower[j] < upper[j]).toArray();
  }

  /** Whether the coordinate can run off in this direction at no cost. */
  boolean isOpen(int j, int direction) {
    return ridge[j].sign() == 0
        && l1[j].sign() == 0
        && Double.isInfinite(direction > 0 ? upper[j] : lower[j]);
  }

  /** A model's coefficients as a point. */
  Dyadic[] point(double[][] coefficients) {
    Dyadic[] point = Dyadic.zeros(dimension());
    for (int set = 0; set < problem.sets(); set++) {
      System.arraycopy(Dyadic.of(coefficients[set]), 0, point, coordinate(set, 0), width);
    }
    return point;
  }

  /** Every class competes for every row. */
  boolean[][] allRivals() {
    boolean[][] rivals = new boolean[rows][classes];
    Arrays.stream(rivals).forEach(row -> Arrays.fill(row, true));
    return rivals;
  }

  Dyadic[][] margins(Dyadic[] point) {
    Dyadic[][] margins = new Dyadic[rows][classes];
    for (int k = 0; k < classes; k++) {
      Dyadic[] own = Arrays.copyOfRange(point, k * width, (k + 1) * width);
      for (int i = 0; i < rows; i++) {
        margins[i][k] = Dyadic.dot(x[i], own);
      }
    }
    return margins;
  }

  Dyadic penalty(int j, Dyadic value) {
    return l1[j].times(value.abs()).plus(ridge[j].times(value).times(value).timesTwoTo(-1));
  }

  Dyadic penalty(Dyadic[] point) {
    return IntStream.range(0, dimension())
        .mapToObj(j -> penalty(j, point[j]))
        .reduce(ZERO, Dyadic::plus);
  }

  /** The objective, to 30 digits, where only {@code rivals} compete for each row. */
  Dyadic value(Dyadic[] point, boolean[][] rivals) {
    Dyadic[][] margins = margins(point);
    Dyadic sum = penalty(point);
    for (int i = 0; i < rows; i++) {
      int top = RowOdds.leader(margins[i], rivals[i]);
      Dyadic odds = ONE;
      for (int k = 0; k < classes; k++) {
        Dyadic behind = margins[i][k].minus(margins[i][top]);
        if (rivals[i][k] && k != top && behind.toDouble() > OUT_OF_SIGHT) {
          odds = odds.plus(LongFunctions.exp(behind));
        }
      }
      Dyadic loss = margins[i][top].minus(margins[i][labels[i]]).plus(LongFunctions.log(odds));
      sum = sum.plus(weights[i].times(loss));
    }
    return sum;
  }

  /** A sum of this class as the mean that MLlib speaks of. */
  double mean(Dyadic sum) {
    return sum.over(totalWeight, BITS).toDouble();
  }
}
