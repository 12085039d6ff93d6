package tensorlogit.benchmark;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.spark.ml.linalg.SparseVector;
import tensorlogit.testing.Rows;

/**
 * Judges answers with code that shares nothing with any contestant, and holds no Hessian. Newton's
 * method with conjugate gradients takes a good answer on towards the optimum, and weak duality says
 * how much lower that can still lie.
 */
final class Referee {
  /** The referee stops once it knows the optimum to this share. */
  private static final double ENOUGH = 1e-11;

  /** The optimum lies between the two. Without a penalty, {@code lower} is 0. */
  record Enclosure(double lower, double upper) {
    /** Two cells of a table: the least and the most that an objective's relative gap can be. */
    String gapCells(double objective) {
      return String.format(Locale.ROOT, "%.0e | ", Math.max(0, objective / upper - 1))
          + (lower > 0
              ? String.format(Locale.ROOT, "%.0e", Math.max(0, objective / lower - 1))
              : "");
    }
  }

  final RefereeRows rows;

  /** What the penalty multiplies each feature's coefficients by. */
  final double[] units;

  private final int sets;
  private final boolean penalised;
  private final double[] ridge;
  private final double[] lasso;

  Referee(Workload workload, Rows data) {
    rows = new RefereeRows(data, workload.copies());
    sets = rows.sets;
    Workload.Shrinkage penalty = workload.penalty();
    penalised = penalty.regParam() > 0;
    units = Arrays.stream(rows.deviations).map(d -> penalty.standardization() ? d : 1).toArray();
    ridge = new double[rows.dimension()];
    lasso = new double[rows.dimension()];
    for (int j = 0; j < units.length * sets; j++) {
      ridge[j] =
          penalty.regParam() * (1 - penalty.elasticNet()) * units[j / sets] * units[j / sets];
      lasso[j] = penalty.regParam() * penalty.elasticNet() * units[j / sets];
    }
  }

  /** A model's coefficients, laid out as in {@link RefereeRows}. */
  double[] point(Contestant.Answer answer) {
    double[] b = new double[rows.dimension()];
    for (int k = 0; k < sets; k++) {
      SparseVector own = answer.coefficients().get(k);
      for (int e = 0; e < own.indices().length; e++) {
        int place = Arrays.binarySearch(rows.features, own.indices()[e]);
        if (place < 0) {
          throw new IllegalArgumentException(
              "The constant feature " + own.indices()[e] + " has a coefficient.");
        }
        b[place * sets + k] = own.values()[e];
      }
      b[units.length * sets + k] = answer.intercepts()[k];
    }
    return b;
  }

  /** Replaces margins by probabilities, and returns the row's loss. */
  private double toProbabilities(int row, double[] m) {
    double own = sets > 1 ? m[rows.labels[row]] : rows.labels[row] * m[0];
    double highest = sets > 1 ? m[0] : 0;
    for (double margin : m) {
      highest = Math.max(highest, margin);
    }
    double total = sets > 1 ? 0 : Math.exp(-highest);
    for (int k = 0; k < sets; k++) {
      m[k] = Math.exp(m[k] - highest);
      total += m[k];
    }
    for (int k = 0; k < sets; k++) {
      m[k] /= total;
    }
    return highest - own + Math.log(total);
  }

  private double observed(int row, int set) {
    return rows.labels[row] == (sets > 1 ? set : 1) ? 1 : 0;
  }

  double objective(double[] b) {
    return evaluate(b, new double[rows.size * sets]);
  }

  /** The objective. Each row's probabilities are left in {@code p}. */
  private double evaluate(double[] b, double[] p) {
    double loss =
        IntStream.range(0, rows.size)
            .parallel()
            .mapToDouble(
                row -> {
                  double[] m = new double[sets];
                  rows.margins(row, b, m);
                  double own = toProbabilities(row, m);
                  System.arraycopy(m, 0, p, row * sets, sets);
                  return own;
                })
            .sum();
    return loss / rows.size
        + IntStream.range(0, b.length)
            .mapToDouble(j -> lasso[j] * Math.abs(b[j]) + ridge[j] * b[j] * b[j] / 2)
            .sum();
  }

  private double[] lossGradient(double[] p) {
    return rows.mean(
        new double[rows.dimension()],
        (row, m) -> Arrays.setAll(m, k -> p[row * sets + k] - observed(row, k)),
        false);
  }

  /** Replaces a change of the row's margins by the change of its probabilities. */
  private void linearise(double[] p, int row, double[] change) {
    double mean = 0;
    for (int k = 0; k < sets; k++) {
      mean += p[row * sets + k] * change[k];
    }
    for (int k = 0; k < sets; k++) {
      change[k] = p[row * sets + k] * (change[k] - mean);
    }
  }

  /** Spends at most about {@code products} products with the Hessian, each a pass over the rows. */
  Enclosure optimumNear(double[] start, int products) {
    double[] b = start;
    double[] p = new double[rows.size * sets];
    double upper = evaluate(b, p);
    double lower = lowerBound(p);
    // The damping keeps the step short where dependent features leave the lasso no curvature.
    double damping = 1e-4;
    int left = products;
    while (left > 0 && upper - lower > ENOUGH * upper) {
      NewtonSystem system = new NewtonSystem(b, p, damping);
      if (!penalised && system.size < 1e-26) {
        break;
      }
      left -= 2 + system.solve(Math.min(left, 150));
      double length = 1;
      double value = evaluate(system.end(length), p);
      // Near the end a step gains less than the objective's rounding, yet tightens the bound.
      while (!(value <= upper * (1 + 1e-15)) && length > 0) {
        length = length < 1e-3 ? 0 : length / 4;
        value = evaluate(system.end(length), p);
        left--;
      }
      damping = length == 1 ? damping / 30 : Math.max(1e-6, 10 * damping);
      b = system.end(length);
      upper = value;
      lower = Math.max(lower, lowerBound(p));
    }
    return new Enclosure(Math.min(lower, upper), upper);
  }

  /** Newton's equations for the coefficients that the L1 term does not hold at 0. */
  private final class NewtonSystem {
    private final double[] b;
    private final double[] p;
    private final double damping;
    private final double[] diagonal;
    private final double[] inverse = new double[ridge.length];
    private final double[] residual = new double[ridge.length];
    private final double[] step = new double[ridge.length];
    private final double[] side = new double[ridge.length];
    private double size;

    NewtonSystem(double[] b, double[] p, double damping) {
      this.b = b;
      this.p = p;
      this.damping = damping;
      double[] g = lossGradient(p);
      diagonal =
          rows.mean(
              step,
              (row, m) -> Arrays.setAll(m, k -> p[row * sets + k] * (1 - p[row * sets + k])),
              true);
      for (int j = 0; j < b.length; j++) {
        boolean held = lasso[j] > 0 && b[j] == 0 && Math.abs(g[j]) <= lasso[j];
        side[j] = Math.signum(b[j] == 0 ? -g[j] : b[j]);
        residual[j] = -g[j] - ridge[j] * b[j] - lasso[j] * side[j];
        inverse[j] = held ? 0 : 1 / (diagonal[j] + ridge[j]);
        size += inverse[j] * residual[j] * residual[j];
      }
    }

    /** Cuts the residual to a thousandth, and returns the products that it took. */
    int solve(int most) {
      double goal = 1e-6 * size;
      double[] direction = new double[b.length];
      double keep = 0;
      int products = 0;
      for (; products < most && size > goal; products++) {
        for (int j = 0; j < b.length; j++) {
          direction[j] = inverse[j] * residual[j] + keep * direction[j];
        }
        double[] curved = rows.mean(direction, (row, m) -> linearise(p, row, m), false);
        double curvature = 0;
        for (int j = 0; j < b.length; j++) {
          curved[j] += (ridge[j] + damping * diagonal[j]) * direction[j];
          curvature += direction[j] * curved[j];
        }
        double next = 0;
        for (int j = 0; j < b.length; j++) {
          step[j] += size / curvature * direction[j];
          residual[j] -= size / curvature * curved[j];
          next += inverse[j] * residual[j] * residual[j];
        }
        keep = next / size;
        size = next;
      }
      return products;
    }

    /** Under L1, a coefficient stops at 0. */
    double[] end(double length) {
      double[] end = b.clone();
      for (int j = 0; j < b.length && length > 0; j++) {
        end[j] += length * step[j];
        end[j] = lasso[j] > 0 && end[j] * side[j] < 0 ? 0 : end[j];
      }
      return end;
    }
  }

  /**
   * The dual objective: the entropy of probabilities that match the classes' shares, less the
   * penalty's conjugate. A pure lasso's is finite only once they are drawn towards the labels.
   */
  private double lowerBound(double[] p) {
    if (!penalised) {
      return 0;
    }
    double[] alpha = balanced(p);
    if (!Arrays.stream(alpha).allMatch(share -> share >= 0 && share <= 1)) {
      return 0;
    }
    double[] s = lossGradient(alpha);
    double conjugate = 0;
    double overshoot = 1;
    for (int j = 0; j < units.length * sets; j++) {
      double excess = Math.max(0, Math.abs(s[j]) - lasso[j]);
      if (ridge[j] > 0) {
        conjugate += excess * excess / (2 * ridge[j]);
      } else {
        overshoot = Math.max(overshoot, 1 + excess / lasso[j]);
      }
    }
    double kept = 1 / overshoot;
    double entropy =
        IntStream.range(0, alpha.length)
            .parallel()
            .mapToDouble(
                at -> {
                  double share = kept * alpha[at] + (1 - kept) * observed(at / sets, at % sets);
                  return entropy(share) + (sets > 1 ? 0 : entropy(1 - share));
                })
            .sum();
    return Math.max(0, entropy / rows.size - conjugate);
  }

  private static double entropy(double share) {
    return share > 0 ? -share * Math.log(share) : 0;
  }

  /** The probabilities after a linearised Newton step in the intercepts alone. */
  private double[] balanced(double[] p) {
    double[][] curvature = new double[sets][sets];
    double[] shortfall = new double[sets];
    for (int row = 0; row < rows.size; row++) {
      for (int k = 0; k < sets; k++) {
        shortfall[k] += observed(row, k) - p[row * sets + k];
        for (int l = 0; l < sets; l++) {
          curvature[k][l] += p[row * sets + k] * ((k == l ? 1 : 0) - p[row * sets + l]);
        }
      }
    }
    // A shift common to all classes changes nothing, so the first class may stay where it is.
    curvature[0][0] *= sets > 1 ? 2 : 1;
    double[] shift =
        new SingularValueDecomposition(MatrixUtils.createRealMatrix(curvature))
            .getSolver()
            .solve(MatrixUtils.createRealVector(shortfall))
            .toArray();
    double[] alpha = new double[p.length];
    for (int row = 0; row < rows.size; row++) {
      double[] change = shift.clone();
      linearise(p, row, change);
      for (int k = 0; k < sets; k++) {
        alpha[row * sets + k] = p[row * sets + k] + change[k];
      }
    }
    return alpha;
  }
}
