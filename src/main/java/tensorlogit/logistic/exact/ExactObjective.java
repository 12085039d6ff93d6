package tensorlogit.logistic.exact;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tensorlogit.kernel.exact.ExactLossPass;
import tensorlogit.kernel.exact.ExactRows;
import tensorlogit.kernel.exact.ExactSumsPass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.linalg.BigCholesky;
import tensorlogit.linalg.BigFloat;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.Regulariser;
import tensorlogit.optimize.Penalty;

/**
 * The objective over a {@link Design}'s coordinates, but in the features' own units, so that no
 * centring or scaling rounds anything. A value.
 *
 * @param stiffness if not empty, x'Sx/2 is added for this matrix S
 * @param bits the precision of a point, enough to place the farthest row within its log-odds
 */
record ExactObjective(
    Design design,
    ExactRows rows,
    PassRunner runner,
    Regulariser regulariser,
    BigFloat[][] stiffness,
    int bits) {

  /** The smooth part's derivatives at a point, and the whole objective there. */
  record Expansion(
      BigFloat[] x,
      double value,
      BigFloat[] gradient,
      BigFloat[][] hessian,
      long visible,
      long hiddenRows) {}

  static ExactObjective of(LogisticObjective objective, int bits) {
    Design design = objective.design();
    return new ExactObjective(
        design,
        design.exactRows(),
        objective.loss().runner,
        design.regulariserInOwnUnits(),
        new BigFloat[0][],
        bits);
  }

  ExactObjective with(Regulariser other, BigFloat[][] matrix, int precision) {
    return new ExactObjective(design, rows, runner, other, matrix, precision);
  }

  ExactObjective withoutOffsets() {
    return new ExactObjective(design, rows.withoutOffsets(), runner, regulariser, stiffness, bits);
  }

  Expansion expand(BigFloat[] x) {
    Expansion loss = sum(ExactSumsPass.Kind.NEWTON, x);
    for (int i = 0; i < x.length; i++) {
      BigFloat ridge = BigFloat.of(regulariser.ridge()[i]);
      loss.gradient[i] = loss.gradient[i].plus(ridge.times(x[i]));
      loss.hessian[i][i] = loss.hessian[i][i].plus(ridge);
      if (stiffness.length > 0) {
        loss.gradient[i] = loss.gradient[i].plus(BigFloat.dot(stiffness[i], x));
        loss.hessian[i] = BigFloat.plus(loss.hessian[i], BigFloat.ONE, stiffness[i]);
      }
    }
    return new Expansion(
        x, loss.value + penalty(x), loss.gradient, loss.hessian, loss.visible, loss.hiddenRows);
  }

  /** One pass's sums over the coordinates, with the mean loss alone for a value. */
  Expansion sum(ExactSumsPass.Kind kind, BigFloat[] x) {
    ExactSumsPass.Totals totals = runner.run(new ExactSumsPass(rows, kind, x, new double[0]));
    int width = design.width();
    int all = rows.classes() * width;
    BigFloat[][] hessian =
        Stream.generate(() -> BigFloat.zeros(all)).limit(all).toArray(BigFloat[][]::new);
    int pair = 0;
    for (int k = 0; k < all; k += width) {
      for (int l = k + width; l < all; l += width) {
        BigFloat[][] block = unpack(totals.triangles(), pair++, width);
        for (int a = 0; a < width; a++) {
          for (int b = 0; b < width; b++) {
            hessian[k + a][k + b] = hessian[k + a][k + b].plus(block[a][b]);
            hessian[l + a][l + b] = hessian[l + a][l + b].plus(block[a][b]);
            hessian[k + a][l + b] = block[a][b].negate();
            hessian[l + a][k + b] = hessian[k + a][l + b];
          }
        }
      }
    }
    // A binomial model has no coefficients for class 0.
    int[] modelled = IntStream.range(all - x.length, all).toArray();
    return new Expansion(
        x,
        totals.loss().toDouble(),
        BigCholesky.select(totals.vectors(), modelled),
        BigCholesky.select(hessian, modelled),
        totals.visible(),
        totals.hiddenRows());
  }

  static BigFloat[][] unpack(BigFloat[] triangles, int pair, int width) {
    int start = pair * (width * (width + 1) / 2);
    BigFloat[][] matrix = new BigFloat[width][width];
    for (int a = 0; a < width; a++) {
      for (int b = a; b < width; b++) {
        matrix[a][b] = triangles[start + Sums.rowBase(width, a) + b];
        matrix[b][a] = matrix[a][b];
      }
    }
    return matrix;
  }

  double[] values(List<BigFloat[]> points) {
    double[] values = BigFloat.toDoubles(runner.run(new ExactLossPass(rows, points)).values());
    Arrays.setAll(values, t -> values[t] + penalty(points.get(t)));
    return values;
  }

  double penalty(BigFloat[] x) {
    BigFloat twice = BigFloat.ZERO;
    for (int i = 0; i < x.length; i++) {
      BigFloat slope =
          x[i].times(regulariser.ridge()[i])
              .plus(BigFloat.of(2 * x[i].signum() * regulariser.penalty().weight(i)));
      twice =
          twice.plus(
              x[i].times(stiffness.length > 0 ? slope.plus(BigFloat.dot(stiffness[i], x)) : slope));
    }
    return twice.toDouble() / 2;
  }

  /** x + t h, inside the bounds. */
  BigFloat[] moved(BigFloat[] x, BigFloat t, BigFloat[] h) {
    BigFloat[] moved = BigFloat.plus(x, t, h);
    Arrays.setAll(moved, i -> clamp(moved[i], regulariser.penalty(), i).rounded(bits));
    return moved;
  }

  static BigFloat clamp(BigFloat value, Penalty box, int i) {
    return compare(value, box.lower(i)) < 0
        ? BigFloat.of(box.lower(i))
        : compare(value, box.upper(i)) > 0 ? BigFloat.of(box.upper(i)) : value;
  }

  static int compare(BigFloat value, double bound) {
    return Double.isFinite(bound) ? value.compareTo(BigFloat.of(bound)) : bound > 0 ? -1 : 1;
  }
}
