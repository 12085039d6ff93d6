package tensorlogit.oracle;

import static tensorlogit.oracle.Dyadic.ONE;
import static tensorlogit.oracle.Dyadic.ZERO;

import java.util.Arrays;
import java.util.Optional;

/**
 * A lower bound on the objective. Any probabilities α for the rows give one: their entropy, plus
 * the least value of s·b and the penalty, where s = Σ w (α - y) x. That is finite only if s
 * vanishes exactly wherever nothing holds b, so α and s are rational numbers here, and nothing is
 * assumed about where the optimum lies.
 */
final class WeakDuality {
  private WeakDuality() {}

  /** The bound from the probabilities that the step implies, once it is solved without rounding. */
  static Optional<Dyadic> lowerBound(LocalQuadratic model, ActiveSetStep step, int bits) {
    PreciseObjective f = model.f;
    int[] free = Arrays.stream(f.movable()).filter(j -> step.side[j] != 0).toArray();
    Dyadic[] move = step.change();
    Arrays.stream(free).forEach(j -> move[j] = ZERO);
    Dyadic[][] system = new Dyadic[free.length][free.length + 1];
    for (int a = 0; a < free.length; a++) {
      int j = free[a];
      for (int b = a; b < free.length; b++) {
        system[a][b] = model.hessian(j, free[b]);
      }
      Dyadic slope = model.gradient[j].plus(f.l1[j].times(step.side[j]));
      for (int held : f.movable()) {
        slope =
            move[held].sign() == 0 ? slope : slope.plus(model.hessian(j, held).times(move[held]));
      }
      system[a][free.length] = slope.negate();
    }
    ExactElimination solved = new ExactElimination(system, 0);
    Dyadic scale = solved.determinant();
    Dyadic[] solution = solved.scaledSolution();
    Arrays.setAll(move, j -> move[j].times(scale));
    for (int a = 0; a < free.length; a++) {
      move[free[a]] = solution[a];
    }
    Dyadic[][] change = f.margins(move);
    Dyadic[][] alpha = new Dyadic[f.rows][];
    Arrays.setAll(alpha, i -> model.implied(i, change[i], scale));
    return lowerBound(f, alpha, scale, bits);
  }

  /** The bound from {@code alpha / scale}, whose rows add up to 1, or nothing if it gives none. */
  static Optional<Dyadic> lowerBound(PreciseObjective f, Dyadic[][] alpha, Dyadic scale, int bits) {
    if (Arrays.stream(alpha).flatMap(Arrays::stream).anyMatch(share -> share.sign() < 0)) {
      return Optional.empty();
    }
    Dyadic sum = ZERO;
    for (int k = 0; k < f.classes; k++) {
      Dyadic[] residuals = new Dyadic[f.rows];
      for (int i = 0; i < f.rows; i++) {
        residuals[i] =
            f.weights[i].times(k == f.labels[i] ? alpha[i][k].minus(scale) : alpha[i][k]);
      }
      for (int j = k * f.width; j < (k + 1) * f.width; j++) {
        Dyadic s = ZERO;
        for (int i = 0; i < f.rows && (f.lower[j] != 0 || f.upper[j] != 0); i++) {
          s = s.plus(residuals[i].times(f.x[i][j % f.width]));
        }
        Optional<Dyadic> best = minimiser(f, j, s, scale, bits);
        if (best.isEmpty()) {
          return best;
        }
        sum = sum.plus(s.over(scale, bits).times(best.get())).plus(f.penalty(j, best.get()));
      }
    }
    for (int i = 0; i < f.rows; i++) {
      sum = sum.plus(f.weights[i].times(entropy(alpha[i], scale)));
    }
    return Optional.of(sum);
  }

  /** Where b s / scale plus the coordinate's penalty is least, unless it falls for ever. */
  private static Optional<Dyadic> minimiser(
      PreciseObjective f, int j, Dyadic s, Dyadic scale, int bits) {
    Dyadic excess = s.abs().minus(f.l1[j].times(scale));
    if (excess.sign() <= 0) {
      return Optional.of(Dyadic.of(f.nearestZero(j)));
    }
    if (f.ridge[j].sign() == 0) {
      double end = s.sign() > 0 ? f.lower[j] : f.upper[j];
      return Double.isFinite(end) ? Optional.of(Dyadic.of(end)) : Optional.empty();
    }
    Dyadic b = excess.times(-s.sign()).over(f.ridge[j].times(scale), bits);
    if (Double.isFinite(f.lower[j]) && b.compareTo(Dyadic.of(f.lower[j])) < 0) {
      return Optional.of(Dyadic.of(f.lower[j]));
    }
    boolean above = Double.isFinite(f.upper[j]) && b.compareTo(Dyadic.of(f.upper[j])) > 0;
    return Optional.of(above ? Dyadic.of(f.upper[j]) : b);
  }

  private static Dyadic entropy(Dyadic[] alpha, Dyadic scale) {
    Dyadic sum = ZERO;
    for (Dyadic share : alpha) {
      if (share.sign() > 0) {
        // A share near 1 has its digits in its distance from 1.
        Dyadic p =
            share.magnitude() < scale.magnitude() - 1
                ? share.over(scale, PreciseObjective.BITS)
                : ONE.minus(scale.minus(share).over(scale, PreciseObjective.BITS));
        sum = sum.minus(p.times(LongFunctions.log(p)));
      }
    }
    return sum;
  }
}
