package tensorlogit.logistic.proof;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.optimize.Penalty;

/**
 * A {@link Certificate} that costs no pass. Its α is the probabilities at x, whose sums are the
 * last gradient, and a {@link Rebalancing} removes all the slope that is left. The columns' ranges
 * limit how far the curvature can be from the Hessian's, and so what the last Newton step can add.
 *
 * @param x the point of the last gradient
 * @param anchor the point of the Hessian, which is over all rows
 */
record GradientProof(LogisticObjective objective, double[] x, double[] anchor, double[][] hessian) {
  /** A bound that is a greater share of the objective is worth a pass to tighten. */
  private static final double LOOSEST = 2e-12;

  /** For {@code end}, where the Newton step from x ends. Empty if it would not be tight. */
  Optional<Certificate> of(double[] end, Function<int[], Cholesky> factorOn, double[] diagonal) {
    Design design = objective.design();
    double[] step = Vec.minus(end, x);
    double[] slopes = objective.loss().gradientAt(x);
    double loss = objective.loss().at(x);
    double value = loss + objective.regulariser().value(x);
    double thinness = ratio(Vec.minus(x, anchor));
    double curvature = Vec.dot(step, Vec.times(hessian, step));
    if (!(thinness * curvature <= LOOSEST * value && value > 0)) {
      return Optional.empty();
    }
    DualityGap gap =
        new DualityGap(
            objective, new DualityGap.DualPoint(loss, 0, slopes, Math.max(2, thinness)), x, x);
    // By Taylor's theorem, with the greatest curvature that the step can meet.
    double rise =
        Vec.dot(slopes, step)
            + gap.errorAlong(step)
            + (objective.regulariser().value(end) - objective.regulariser().value(x))
            + thinness * ratio(step) * (curvature + gap.curvatureError(step, diagonal)) / 2;
    double added = Math.max(0, rise) + Rounding.ofObjective(value);
    return gap.of(offCorners(), factorOn, diagonal)
        .map(
            atX -> {
              double bound = Rounding.widen(atX.value() + added, Rounding.blur(design, end), value);
              return new Certificate(
                  end,
                  loss + Vec.dot(slopes, step) + curvature / 2,
                  step,
                  OptionalDouble.of(bound),
                  bound,
                  atX.inflation(),
                  true);
            })
        .filter(proof -> proof.estimate() <= LOOSEST * value);
  }

  /** The greatest factor by which a move can change any probability of any row. */
  private double ratio(double[] move) {
    Design design = objective.design();
    double[] margins = new double[design.outputs()];
    for (int j = 0; j < move.length; j++) {
      margins[j / design.width()] += Math.abs(move[j]) * Rounding.range(design, j);
    }
    return 1.01 * Math.exp((design.spec.multinomial() ? 2 : 1) * Vec.maxAbs(margins));
  }

  /** At a corner of the penalty, a slope needs no balancing. */
  private int[] offCorners() {
    Penalty penalty = objective.penalty();
    return IntStream.range(0, x.length)
        .filter(j -> x[j] != 0 || penalty.weight(j) == 0)
        .filter(j -> penalty.lower(j) < x[j] && x[j] < penalty.upper(j))
        .toArray();
  }
}
