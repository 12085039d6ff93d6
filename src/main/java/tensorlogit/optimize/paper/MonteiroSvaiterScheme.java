package tensorlogit.optimize.paper;

import java.util.Optional;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.ProximalStep;

/**
 * Algorithm 2, the accelerated hybrid proximal extragradient method. Around {@link ProxSearch} it
 * is Algorithm 1.
 *
 * <pre>
 * L a² = A + a      x = (A y + a u)/(A + a)      the step chooses L and the next y
 * u -= a ∇f(y)      A += a
 * </pre>
 */
public final class MonteiroSvaiterScheme implements Scheme {
  private final ProximalStep step;
  private double[] y;
  private double[] u;
  private double weight;

  public MonteiroSvaiterScheme(ProximalStep step, double[] start) {
    this.step = step;
    y = start;
    u = start;
  }

  /** The positive root a of L a² = A + a. */
  static double increment(double weight, double l) {
    return (1 + Math.sqrt(1 + 4 * l * weight)) / (2 * l);
  }

  @Override
  public Optional<Move> next() {
    return step.choose(this::centre).map(this::advance);
  }

  private double[] centre(double l) {
    double a = increment(weight, l);
    return Vec.plus(y, a / (weight + a), Vec.minus(u, y));
  }

  private Move advance(ProximalStep.Choice choice) {
    double l = choice.proxWeight();
    double[] x = centre(l);
    double a = increment(weight, l);
    y = choice.y();
    u = Vec.plus(u, -a, choice.at().gradient());
    weight += a;
    return new Move(x, new Point(y, choice.at()), u, weight, l);
  }
}
