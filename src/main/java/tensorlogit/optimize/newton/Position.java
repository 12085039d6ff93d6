package tensorlogit.optimize.newton;

import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.Penalty;

/**
 * A point of a composite objective, with its evaluation.
 *
 * @param value the smooth part and the penalty together
 */
public record Position(double[] x, Evaluation smooth, double value) {
  /** The share of the value that rounding may change: some tens of units in the last place. */
  private static final double ROUNDING = 1e-14;

  public static Position of(double[] x, Evaluation smooth, Penalty penalty) {
    return new Position(x, smooth, smooth.value() + penalty.value(x));
  }

  public double[] gradient() {
    return smooth.gradient();
  }

  /** A change in the value that cannot be told from none. */
  public double noise() {
    return ROUNDING * Math.abs(value);
  }

  /**
   * The fall that the linearised smooth part and the penalty promise for the step h. For a Newton
   * step it is the squared decrement, g'H⁻¹g.
   */
  public double promisedGain(double[] h, Penalty penalty) {
    double[] g = gradient();
    double gain = 0;
    for (int j = 0; j < h.length; j++) {
      // By coordinate, because the penalty's totals would cancel.
      gain -= g[j] * h[j] + penalty.weight(j) * (Math.abs(x[j] + h[j]) - Math.abs(x[j]));
    }
    return Math.abs(gain);
  }

  /** x + t h, which rounding must not carry over a bound. */
  public double[] moved(double t, double[] h, Penalty penalty) {
    return penalty.clamp(Vec.plus(x, t, h));
  }
}
