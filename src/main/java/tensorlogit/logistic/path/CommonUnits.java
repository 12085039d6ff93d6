package tensorlogit.logistic.path;

import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.Regulariser;
import tensorlogit.optimize.Penalty;

/**
 * The coordinates of the fit to all rows, which every fold's fit uses too, so that one pass and one
 * Hessian can serve them all. Only their regularisers differ.
 */
final class CommonUnits {
  /** A fold whose scale differs by more has held out a far cell, and would lose digits here. */
  private static final double MOST_RATIO = 1e4;

  final Design design;

  /** The greatest magnitude of each coordinate of one output, over all rows. */
  private final double[] ranges;

  CommonUnits(Design design) {
    this.design = design;
    ranges = new double[design.width()];
    Arrays.setAll(ranges, a -> design.isIntercept(a) ? 1 : range(a));
  }

  private double range(int a) {
    int j = design.columns[a];
    double centre = design.view.centre()[j];
    return Math.max(design.data.greatest(j) - centre, centre - design.data.least(j))
        / design.scales[a];
  }

  /** A bound on how far a step moves any row's log-odds between two classes. */
  double reach(double[] step) {
    double most = 0;
    for (int base = 0; base < step.length; base += ranges.length) {
      double sum = 0;
      for (int a = 0; a < ranges.length; a++) {
        sum += Math.abs(step[base + a]) * ranges[a];
      }
      most = Math.max(most, sum);
    }
    return design.spec.multinomial() ? 2 * most : most;
  }

  /** Whether a fit to some of the rows, which have every class, can be made in these units. */
  boolean suit(Design own) {
    return IntStream.range(0, own.width())
        .allMatch(
            b -> {
              int a = Arrays.binarySearch(design.columns, own.columns[b]);
              return a >= 0
                  && Math.abs(Math.log(own.scales[b] / design.scales[a])) < Math.log(MOST_RATIO);
            });
  }

  /** That fit's regulariser. It holds at 0 each feature that is constant in its rows. */
  Regulariser regulariserOf(Design own) {
    int size = design.dimension();
    double[] ridge = new double[size];
    double[] weights = new double[size];
    double[] lower = new double[size];
    double[] upper = new double[size];
    Penalty penalty = own.regulariser.penalty();
    for (int from = 0; from < own.dimension(); from++) {
      int b = from % own.width();
      int a = Arrays.binarySearch(design.columns, own.columns[b]);
      int i = from / own.width() * design.width() + a;
      double ratio = own.scales[b] / design.scales[a];
      ridge[i] = own.regulariser.ridge()[from] * ratio * ratio;
      weights[i] = penalty.weight(from) * ratio;
      lower[i] = penalty.lower(from) / ratio;
      upper[i] = penalty.upper(from) / ratio;
    }
    return new Regulariser(ridge, new Penalty(weights, lower, upper));
  }
}
