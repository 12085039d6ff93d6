package tensorlogit.logistic.start;

import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.Method;
import tensorlogit.optimize.Minimizer;
import tensorlogit.optimize.StructuredFunction;

/**
 * Finds a start near the optimum, for two light passes. It fits a sample, tilts the sample's
 * objective to have the exact gradient at that answer, and fits it again. Unlike a Taylor model,
 * the sample keeps the loss's exponential tails, along which Newton's steps crawl or overshoot.
 */
final class WarmStart {
  private static final int CORRECTIONS = 2;
  private static final int ITERATIONS = 10;

  /** The prior's standard deviation, in log-odds, for the effect of a feature over its range. */
  private static final double PRIOR = 7;

  /** The part of the prior that stays on a feature whose rows were all drawn. */
  private static final double LEAST_PRIOR = 0.01;

  private final LogisticObjective whole;
  private final SampleObjective sample;
  private final Method method;
  private final Design design;

  WarmStart(LogisticObjective whole, SampleObjective sample, Method method) {
    this.whole = whole;
    this.sample = sample;
    this.method = method;
    design = whole.design();
  }

  /** The last point that lowered the objective over all rows, which may be {@code plain} itself. */
  double[] from(double[] plain) {
    LogisticObjective few =
        sample.objective().withRegulariser(whole.regulariser().plusRidge(prior()));
    double[] best = plain;
    double least = whole.nullLoss() + whole.regulariser().value(plain);
    StructuredFunction model = few;
    for (int round = 0; ; round++) {
      double[] x = minimise(model, best, round);
      if (!Double.isFinite(Vec.norm(x))) {
        return best;
      }
      // The last test costs no pass, because the method's own first evaluation is the same.
      Evaluation exact = round < CORRECTIONS ? whole.evaluate(x, 1) : whole.evaluateRoughly(x);
      double value = exact.value() + design.regulariser.penalty().value(x);
      if (!(value < least)) {
        return best;
      }
      if (round == CORRECTIONS) {
        return x;
      }
      best = x;
      least = value;
      model = TiltedFunction.toGradient(few, x, exact.gradient());
    }
  }

  private double[] minimise(StructuredFunction model, double[] start, int round) {
    // Each round leaves about dimension / rows of the squared decrement, however exact its fit.
    double left = Math.pow(design.dimension() / sample.rows(), round + 1);
    double[] x =
        new Minimizer()
            .withMaxIterations(ITERATIONS)
            .withTolerance(Math.sqrt(left / 10))
            .minimize(method, model, start)
            .point();
    return design.regulariser.penalty().clamp(whole.flat().removeFrom(x));
  }

  /**
   * A sample has few rows of a rare feature, or none, and would fit them perfectly. A weak prior on
   * every effect prevents that, and gives the sample an optimum whatever its rows. It fades as the
   * sample holds more of the feature's rows.
   */
  private double[] prior() {
    double all = design.data.rows();
    double[] prior = new double[design.dimension()];
    for (int i = 0; i < prior.length; i++) {
      if (!design.isIntercept(i)) {
        int a = i % design.width();
        int j = design.columns[a];
        double range = (design.data.greatest(j) - design.data.least(j)) / design.scales[a];
        // For an indicator, the squared range is about all rows over its own.
        double rarity = range * range;
        double drawn = Math.min(all, sample.rows() + sample.rowsPerFeature() * rarity);
        prior[i] =
            Math.min(rarity, drawn) * (all / drawn - 1 + LEAST_PRIOR) / (PRIOR * PRIOR * all);
      }
    }
    return prior;
  }
}
