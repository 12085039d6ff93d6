package tensorlogit.optimize.paper;

import static org.apache.commons.math3.util.CombinatoricsUtils.factorialDouble;

import java.util.Optional;
import java.util.function.DoubleFunction;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.ProximalStep;
import tensorlogit.optimize.SmoothFunction;

/**
 * Step 2 of Algorithm 1: the tensor step y = T(x) with an L for which
 *
 * <pre>
 * 1/2 ≤ 2(p+1) M_p |y - x|^(p-1) / (p! L) ≤ 1
 * </pre>
 *
 * <p>x moves with L, so each trial costs a Hessian, and the ratio is continuous in L but need not
 * be monotone. We start from the last L, step until the target is bracketed, and then bisect.
 */
public final class ProxSearch implements ProximalStep {
  /** Where in [1/2, 1] a trial aims. A high ratio is a small L, and so a long step. */
  private static final double AIM = 0.8;

  private final SmoothFunction function;
  private final Stepper stepper;
  private final int p;

  /** L/M_p^(1/p), which changes little when an adaptive M_p does. */
  private double scaledL;

  public ProxSearch(SmoothFunction function, Stepper stepper, Point start) {
    this.function = function;
    this.stepper = stepper;
    p = stepper.order();
    // The ratio is 1 at this L if the Hessian is 0, for then |y - x| is about |g|/L.
    scaledL = Math.pow(factor() * Math.pow(Vec.norm(start.gradient()), p - 1), 1.0 / p);
  }

  private double factor() {
    return 2 * (p + 1) / factorialDouble(p);
  }

  @Override
  public Optional<Choice> choose(DoubleFunction<double[]> centre) {
    for (int trial = 0; trial < Stepper.MAX_TRIALS; trial++) {
      Optional<Trial> found = search(centre);
      if (found.isEmpty()) {
        break;
      }
      Trial step = found.get();
      Point y = Point.of(function, Vec.plus(step.x(), 1, step.h()), 1);
      if (stepper.accepts(step.h(), step.l(), y)) {
        return Optional.of(new Choice(step.l(), y.x(), y.at()));
      }
    }
    return Optional.empty();
  }

  private record Trial(double l, double[] x, double[] h) {}

  private Optional<Trial> search(DoubleFunction<double[]> centre) {
    double m = stepper.lipschitz();
    double scale = Math.pow(m, 1.0 / p);
    double l = scaledL * scale;
    double tooSmall = 0;
    double tooLarge = Double.POSITIVE_INFINITY;
    for (int trial = 0; trial < Stepper.MAX_TRIALS && l > 0 && Double.isFinite(l); trial++) {
      double[] x = centre.apply(l);
      double[] h = stepper.step(x, l);
      double ratio = factor() * m * Math.pow(Vec.norm(h), p - 1) / l;
      // No L suits a step of length 0, but then x is the optimum.
      if ((ratio >= 0.5 && ratio <= 1) || ratio == 0) {
        scaledL = l / scale;
        return Optional.of(new Trial(l, x, h));
      }
      if (ratio < 0.5) {
        tooLarge = l;
      } else {
        tooSmall = l;
      }
      // For a fixed x the ratio falls as a power of L between 1 and p: assume the middle one.
      l =
          tooSmall > 0 && Double.isFinite(tooLarge)
              ? Math.sqrt(tooSmall) * Math.sqrt(tooLarge)
              : l * Math.pow(ratio / AIM, 2.0 / (p + 1));
    }
    return Optional.empty();
  }
}
