package tensorlogit.optimize.paper;

import static org.apache.commons.math3.util.CombinatoricsUtils.factorialDouble;

import java.util.Optional;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.SmoothFunction;

/**
 * Nesterov's accelerated tensor method, the paper's baseline.
 *
 * <pre>
 * A_k = ν k^(p+1)/M_p      a = A_(k+1) - A_k
 * x = (A_k y + a u)/A_(k+1)      y = T(x)      s += a ∇f(y)      u = y_0 - s |s|^((1-p)/p)
 * </pre>
 *
 * <p>u minimises s·u + |u - y_0|^(p+1)/(p+1), and f(y_k) - f* ≤ R^(p+1)/((p+1) A_k).
 */
public final class AcceleratedScheme implements Scheme {
  private final SmoothFunction function;
  private final Stepper stepper;
  private final double[] start;
  private final double[] s;
  private double[] y;
  private double[] u;
  private double weight;

  public AcceleratedScheme(SmoothFunction function, Stepper stepper, double[] start) {
    this.function = function;
    this.stepper = stepper;
    this.start = start;
    s = new double[start.length];
    y = start;
    u = start;
  }

  /**
   * The largest ν that the proof allows: 1/4, 1/36 and 1/288 for p = 1, 2 and 3. It sets the step's
   * gain ∇f(y)·(x - y) ≥ (p!/((p+1) M_p))^(1/p) |∇f(y)|^((p+1)/p) against the modulus 2^(1-p) of
   * |u|^(p+1)/(p+1).
   */
  static double nu(int p) {
    return factorialDouble(p) * Math.pow(2, 1 - p) / ((p + 1) * (p + 1) * Math.pow(p, p));
  }

  @Override
  public Optional<Move> next() {
    int p = stepper.order();
    double root = 1.0 / (p + 1);
    for (int trial = 0; trial < Stepper.MAX_TRIALS; trial++) {
      // The formula for A_k as a recurrence, which also serves when M_p changes.
      double growth = Math.pow(nu(p) / stepper.lipschitz(), root);
      double nextWeight = Math.pow(Math.pow(weight, root) + growth, p + 1);
      double a = nextWeight - weight;
      double[] x = Vec.plus(y, a / nextWeight, Vec.minus(u, y));
      double[] h = stepper.step(x, 0);
      Point end = Point.of(function, Vec.plus(x, 1, h), 1);
      if (stepper.accepts(h, 0, end)) {
        Vec.addScaled(s, a, end.gradient());
        double length = Vec.norm(s);
        u = length == 0 ? start : Vec.plus(start, -Math.pow(length, (1.0 - p) / p), s);
        y = end.x();
        weight = nextWeight;
        return Optional.of(new Move(x, end, u, weight, 0));
      }
    }
    return Optional.empty();
  }
}
