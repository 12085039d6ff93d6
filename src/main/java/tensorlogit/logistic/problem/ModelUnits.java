package tensorlogit.logistic.problem;

import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.linalg.Subspace;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.spec.ModelSpec;

/** Between a {@link Design}'s points and the coefficients of MLlib's model. */
public record ModelUnits(Design design) {
  /** A class without rows trails by this margin at least: a probability below 1e-26. */
  private static final double ABSENT_MARGIN = 60;

  /** Centring on an intercept beyond this would round the others' digits away. */
  private static final double FAR_INTERCEPT = 1e4;

  public double[] toPoint(double[][] coefficients) {
    double[] x = new double[design.dimension()];
    for (int i = 0; i < x.length; i++) {
      double[] row = coefficients[design.sets[i / design.width()]];
      int a = i % design.width();
      x[i] = row[design.columns[a]] * design.scales[a];
      if (design.isIntercept(i)) {
        // Constant features count here, so that the margins stay what they were.
        x[i] += Vec.dot(design.view.centre(), row);
      }
    }
    return x;
  }

  /** Of all points that differ from this one only along {@code flat}, it takes the shortest. */
  public double[][] toCoefficients(double[] point, Subspace flat) {
    double[] x = flat.dimension() == 0 ? point : leastNorm(point, flat);
    ModelSpec spec = design.spec;
    int last = design.data.features();
    double[][] modelled = design.forKernels(x);
    for (double[] row : modelled) {
      row[last] -= Vec.dot(design.view.centre(), row);
    }
    if (spec.bounds() != null) {
      snapToBounds(x, modelled);
    }
    if (spec.multinomial() && spec.bounds() == null) {
      IntStream.range(0, last).filter(j -> !spec.penalises(j)).forEach(j -> centre(modelled, j));
    }
    return completed(modelled);
  }

  /** The model whose coefficients, in their own units, are these for each coordinate. */
  public double[][] ofModelled(double[] values) {
    double[][] modelled = new double[design.outputs()][design.data.features() + 1];
    for (int i = 0; i < values.length; i++) {
      modelled[i / design.width()][design.columns[i % design.width()]] = values[i];
    }
    return completed(modelled);
  }

  /** The inverse of {@link #ofModelled}. */
  public double[] modelled(double[][] coefficients) {
    return IntStream.range(0, design.dimension())
        .mapToDouble(
            i -> coefficients[design.sets[i / design.width()]][design.columns[i % design.width()]])
        .toArray();
  }

  /** Adds the classes without rows, and settles the intercepts' common shift. */
  private double[][] completed(double[][] modelled) {
    double[][] all = new double[design.spec.coefficientSets()][];
    for (int set = 0; set < all.length; set++) {
      int output = Arrays.binarySearch(design.sets, set);
      all[set] = output < 0 ? absentClass(set, modelled) : modelled[output];
    }
    if (design.spec.multinomial() && design.spec.fitIntercept()) {
      shiftIntercepts(all);
    }
    return all;
  }

  /** A common shift changes no probability. Takes the one nearest to centred that bounds allow. */
  private void shiftIntercepts(double[][] all) {
    ModelSpec spec = design.spec;
    int last = design.data.features();
    double shift =
        -IntStream.range(0, all.length)
            .filter(
                set ->
                    Arrays.binarySearch(design.sets, set) >= 0 || all[set][last] > -FAR_INTERCEPT)
            .mapToDouble(set -> all[set][last])
            .average()
            .orElse(0);
    for (int set = 0; set < all.length; set++) {
      shift =
          Math.max(
              spec.lower(set, last) - all[set][last],
              Math.min(spec.upper(set, last) - all[set][last], shift));
    }
    for (int set = 0; set < all.length; set++) {
      all[set][last] =
          Math.max(spec.lower(set, last), Math.min(spec.upper(set, last), all[set][last] + shift));
    }
  }

  /** Scaling there and back must not leave a coefficient a hair off its bound. */
  private void snapToBounds(double[] x, double[][] modelled) {
    for (int i = 0; i < x.length; i++) {
      int set = design.sets[i / design.width()];
      int column = design.columns[i % design.width()];
      double[] row = modelled[i / design.width()];
      double lower = design.lower(set, column);
      double upper = design.upper(set, column);
      double inside = Math.max(lower, Math.min(upper, row[column]));
      row[column] =
          x[i] == design.regulariser.penalty().lower(i)
              ? lower
              : x[i] == design.regulariser.penalty().upper(i) ? upper : inside;
    }
  }

  private static void centre(double[][] rows, int column) {
    double mean = Arrays.stream(rows).mapToDouble(row -> row[column]).average().orElse(0);
    for (double[] row : rows) {
      row[column] -= mean;
    }
  }

  /** The coefficients of least penalty for a class without rows, and 0 for its intercept. */
  private double[] cheapest(int set) {
    double[] row = new double[design.data.features() + 1];
    for (int j : design.columns) {
      row[j] = design.spec.nearestZero(set, j);
    }
    row[row.length - 1] = 0;
    return row;
  }

  /** Puts the class behind the others' mean margin wherever the features have been seen. */
  private double[] absentClass(int set, double[][] modelled) {
    DataSummary data = design.data;
    int last = data.features();
    double[] mean = new double[last + 1];
    for (double[] other : modelled) {
      Vec.addScaled(mean, 1.0 / modelled.length, other);
    }
    double[] row = cheapest(set);
    double lowest = mean[last];
    for (int j = 0; j < last; j++) {
      double gap = mean[j] - row[j];
      // With room for the rounding of a far cell's products.
      double rounding =
          1e-12
              * (Math.abs(modelled[0][j]) + Math.abs(gap))
              * Math.max(-data.least(j), data.greatest(j));
      lowest += Math.min(gap * data.least(j), gap * data.greatest(j)) - rounding;
    }
    row[last] = Math.min(lowest - ABSENT_MARGIN, design.spec.upper(set, last));
    return row;
  }

  /** At most this much loss comes from the classes without rows. */
  public double absentLoss() {
    return (design.spec.coefficientSets() - design.outputs()) * Math.exp(-ABSENT_MARGIN);
  }

  /** The penalty that bounds force on classes without rows, which no point accounts for. */
  public double absentPenalty() {
    ModelSpec spec = design.spec;
    double sum = 0;
    for (int set = 0; set < spec.coefficientSets() && spec.bounds() != null; set++) {
      if (Arrays.binarySearch(design.sets, set) < 0) {
        double[] row = cheapest(set);
        for (int j : design.columns) {
          double size = Math.abs(row[j]) * design.penaltyUnit(j);
          sum +=
              spec.penaltyFactor(j)
                  * size
                  * (spec.elasticNet() + (1 - spec.elasticNet()) * size / 2);
        }
      }
    }
    return spec.regParam() * sum;
  }

  /**
   * The point of least norm, in standard deviations, that differs from x only along {@code flat}.
   */
  double[] leastNorm(double[] x, Subspace flat) {
    double[] units = new double[x.length];
    Arrays.setAll(
        units,
        i -> {
          int a = i % design.width();
          return design.isIntercept(i)
              ? 1
              : design.data.deviation(design.columns[a]) / design.scales[a];
        });
    Subspace standardised =
        Subspace.spannedBy(flat.basis().stream().map(z -> scaled(z, units, 1)).toList());
    return scaled(standardised.removeFrom(scaled(x, units, 1)), units, -1);
  }

  private static double[] scaled(double[] x, double[] units, int power) {
    return IntStream.range(0, x.length)
        .mapToDouble(i -> x[i] * Math.pow(units[i], power))
        .toArray();
  }

  /** The vector a for which a·x is the coefficient that the table reports for this coordinate. */
  public double[] functional(int coordinate) {
    int width = design.width();
    int a = coordinate % width;
    double[] own = new double[width];
    own[a] = 1 / design.scales[a];
    if (design.isIntercept(coordinate)) {
      for (int b = 0; b < a; b++) {
        own[b] = -design.view.centre()[design.columns[b]] / design.scales[b];
      }
    }
    double[] functional = new double[design.dimension()];
    double[] baseline = baseline();
    for (int i = 0; i < functional.length; i++) {
      functional[i] =
          own[i % width] * ((i / width == coordinate / width ? 1 : 0) - baseline[i / width]);
    }
    return functional;
  }

  /**
   * Each output's share in what a softmax is told against: the reference class, or else the mean.
   */
  private double[] baseline() {
    double[] shares = new double[design.outputs()];
    if (design.referenceOutput() >= 0) {
      shares[design.referenceOutput()] = 1;
    } else if (design.spec.multinomial()) {
      Arrays.fill(shares, 1.0 / design.outputs());
    }
    return shares;
  }
}
