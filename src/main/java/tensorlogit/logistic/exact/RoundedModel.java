package tensorlogit.logistic.exact;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tensorlogit.kernel.exact.ExactStepPass;
import tensorlogit.kernel.exact.ExactSumsPass;
import tensorlogit.linalg.BigCholesky;
import tensorlogit.linalg.BigFloat;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.optimize.Penalty;

/**
 * Turns an exact optimum into the doubles of a model. Plain rounding can put a far row on its wrong
 * side by 1e84, so each way of rounding is tried against the rows.
 *
 * @param whole the objective, and {@code pinned} the same with its redundant coordinates held
 * @param end the derivatives at the optimum
 */
record RoundedModel(
    ExactObjective whole,
    ExactObjective pinned,
    Equivalents equivalents,
    ExactObjective.Expansion end) {
  /** A separated rival ends this far behind. */
  static final double FINAL_LEAD = 36;

  /** The ways of rounding the shortest equivalent point, and then the pinned one. */
  private static final int WAYS = 6;

  /** The products that the search among stretched points may spend. */
  private static final int STRETCH_BUDGET = 1 << 18;

  /** The first model whose objective is at most {@code enough}, or else the best. */
  double[][] coefficients(RecessionSearch.Verdict verdict, double enough) {
    ModelUnits units = new ModelUnits(whole.design());
    double[][] best = new double[0][];
    double least = Double.POSITIVE_INFINITY;
    for (BigFloat[] x :
        verdict.rows() > 0
            ? List.of(drawnBack(verdict.direction()), end.x())
            : List.<BigFloat[]>of(end.x())) {
      for (int way = 0; way < WAYS && least > enough; way++) {
        BigFloat[] point = shifted(equivalents.reported(x, way < WAYS / 2), way < WAYS / 2);
        double[][] coefficients =
            units.ofModelled(
                switch (way % 3) {
                  case 0 -> BigFloat.toDoubles(point);
                  case 1 -> BigFloat.toDoubles(guarded(point));
                  default -> stretched(point);
                });
        double[] doubles = units.modelled(coefficients);
        double value =
            Double.isFinite(Vec.maxAbs(doubles))
                ? whole.values(List.<BigFloat[]>of(BigFloat.of(doubles)))[0]
                : Double.MAX_VALUE;
        best = value < least ? coefficients : best;
        least = Math.min(least, value);
      }
    }
    return best;
  }

  /**
   * Under a softmax, a run may leave an unpenalised column with a huge shift common to all classes.
   * This removes what the bounds allow of it, from the intercept and perhaps from the features.
   */
  private BigFloat[] shifted(BigFloat[] x, boolean featuresToo) {
    Design design = whole.design();
    Penalty box = whole.regulariser().penalty();
    BigFloat[] shifted = x.clone();
    for (int a = 0; a < design.width() && design.spec.multinomial(); a++) {
      if (design.isIntercept(a) || (featuresToo && !design.spec.penalises(design.columns[a]))) {
        int[] column = IntStream.iterate(a, i -> i < x.length, i -> i + design.width()).toArray();
        BigFloat shift =
            Stream.of(BigCholesky.select(x, column))
                .reduce(BigFloat.ZERO, BigFloat::plus)
                .over(BigFloat.of(-column.length), whole.bits());
        for (int i : column) {
          shift = ExactObjective.clamp(x[i].plus(shift), box, i).minus(x[i]);
        }
        for (int i : column) {
          shifted[i] = x[i].plus(shift);
        }
      }
    }
    return shifted;
  }

  /**
   * The search leaves separated rivals hundreds behind, and so the coefficients needlessly large.
   */
  private BigFloat[] drawnBack(BigFloat[] direction) {
    BigFloat[] back = Stream.of(direction).map(BigFloat::negate).toArray(BigFloat[]::new);
    BigFloat wall =
        whole
            .runner()
            .run(new ExactStepPass(whole.rows(), end.x(), back, 0, FINAL_LEAD, whole.bits()))
            .wall();
    return wall == null ? end.x() : whole.moved(end.x(), wall, back);
  }

  /**
   * Moves each far row that the optimum only just keeps on its own side out of rounding's reach.
   */
  private BigFloat[] guarded(BigFloat[] x) {
    ExactObjective.Expansion push = whole.sum(ExactSumsPass.Kind.ENDANGERED, x);
    BigFloat[][] both = new BigFloat[x.length][];
    Arrays.setAll(both, i -> BigFloat.plus(end.hessian()[i], BigFloat.ONE, push.hessian()[i]));
    BigFloat[] slope = BigFloat.plus(end.gradient(), BigFloat.ONE, push.gradient());
    ExactStep step =
        new ExactStep(
            new ExactObjective.Expansion(equivalents.pinned(x), 0, slope, both, 0, 0),
            pinned.regulariser().penalty());
    return whole.moved(x, BigFloat.ONE, equivalents.reported(step.h(), false));
  }

  /**
   * Where large terms cancel, their rounding errors may cancel too, by chance. Stretching the point
   * by up to 1e-8 costs nothing and draws those errors anew.
   */
  private double[] stretched(BigFloat[] x) {
    double[] best = BigFloat.toDoubles(x);
    double least = Double.POSITIVE_INFINITY;
    Random stretches = new Random(1);
    for (long spent = 0; spent < STRETCH_BUDGET; spent += 64 + (long) x.length * x.length) {
      double[] doubles =
          BigFloat.toDoubles(whole.moved(x, BigFloat.of(1e-8 * stretches.nextDouble()), x));
      if (!Double.isFinite(Vec.maxAbs(doubles))) {
        break;
      }
      BigFloat[] error = BigFloat.plus(BigFloat.of(doubles), BigFloat.ONE.negate(), x);
      BigFloat[] image =
          Stream.of(end.hessian()).map(row -> BigFloat.dot(row, error)).toArray(BigFloat[]::new);
      double cost = BigFloat.dot(error, image).toDouble();
      best = cost < least ? doubles : best;
      least = Math.min(least, cost);
    }
    return best;
  }
}
