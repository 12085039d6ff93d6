package tensorlogit.logistic.problem;

import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.linalg.Subspace;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.spec.ModelSpec;

/** Between a {@link Design}'s points and the coefficients of MLlib's model. */
public record ModelUnits(Design design) {
  /** A class without rows trails by this margin at least: a probability below 5e-18. */
  private static final double ABSENT_MARGIN = 40;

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
    double[][] all = new double[spec.coefficientSets()][];
    for (int k = 0; k < modelled.length; k++) {
      all[design.sets[k]] = modelled[k];
      modelled[k][last] -= Vec.dot(design.view.centre(), modelled[k]);
    }
    if (spec.bounds() != null) {
      snapToBounds(x, all);
    }
    if (spec.multinomial() && spec.isMaximumLikelihood()) {
      IntStream.range(0, last).forEach(j -> centre(modelled, j));
    }
    for (int set = 0; set < all.length; set++) {
      if (all[set] == null) {
        all[set] = absentClass(set, modelled);
      }
    }
    if (spec.multinomial() && spec.bounds() == null) {
      centre(all, last);
    }
    return all;
  }

  /** Scaling there and back must not leave a coefficient a hair off its bound. */
  private void snapToBounds(double[] x, double[][] all) {
    for (int i = 0; i < x.length; i++) {
      int set = design.sets[i / design.width()];
      int column = design.columns[i % design.width()];
      double lower = design.spec.lower(set, column);
      double upper = design.spec.upper(set, column);
      double inside = Math.max(lower, Math.min(upper, all[set][column]));
      all[set][column] =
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
      row[j] = Math.max(design.spec.lower(set, j), Math.min(design.spec.upper(set, j), 0));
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
      lowest += Math.min(gap * data.least(j), gap * data.greatest(j));
    }
    row[last] = Math.min(lowest - ABSENT_MARGIN, design.spec.upper(set, last));
    return row;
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
          sum += size * (spec.elasticNet() + (1 - spec.elasticNet()) * size / 2);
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

  /** The vector a for which a·x is the coefficient that the model reports for this coordinate. */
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
    double mean = design.spec.multinomial() ? 1.0 / design.outputs() : 0;
    for (int i = 0; i < functional.length; i++) {
      functional[i] = own[i % width] * ((i / width == coordinate / width ? 1 : 0) - mean);
    }
    return functional;
  }
}
