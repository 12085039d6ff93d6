package tensorlogit.optimize.paper;

import static org.apache.commons.math3.util.CombinatoricsUtils.factorialDouble;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Lipschitz;
import tensorlogit.optimize.SmoothFunction;
import tensorlogit.optimize.TensorStep;

/** Takes one run's tensor steps: it counts them, reuses the last model, and keeps M_p. */
public final class Stepper {
  /** Enough doublings of M_p, or trials of L, to cross every sensible scale. */
  static final int MAX_TRIALS = 100;

  private final TensorStep step;
  private final Lipschitz given;
  private final SmoothFunction function;
  private final StepLog log;
  private double lipschitz;
  private double @Nullable [] centre;
  private TensorStep.@Nullable Model model;

  public Stepper(TensorStep step, Lipschitz given, SmoothFunction function, StepLog log) {
    this.step = step;
    this.given = given;
    this.function = function;
    this.log = log;
    this.lipschitz = given.value();
  }

  int order() {
    return step.order();
  }

  /** The highest derivative that {@link SmoothFunction#evaluate} supplies to a model. */
  int derivatives() {
    return Math.min(order(), 2);
  }

  /** The M_p of the next step. */
  double lipschitz() {
    return lipschitz;
  }

  /** The model around {@code x}, which costs a pass unless it is the last one. */
  TensorStep.Model modelAt(double[] x) {
    return model != null && Arrays.equals(x, centre)
        ? model
        : modelAt(Point.of(function, x, derivatives()));
  }

  TensorStep.Model modelAt(Point point) {
    centre = point.x();
    model = step.model(function, point.x(), point.at());
    return model;
  }

  /** h = T(x) - x, with the prox weight {@code l}. */
  double[] step(double[] x, double l) {
    log.tensorSteps++;
    return modelAt(x).minimize(lipschitz, l);
  }

  /**
   * Judges the step {@code h} by the gradient where it ends, and revises an adaptive M_p.
   *
   * @return false if the step must be taken again
   */
  boolean accepts(double[] h, double l, Point end) {
    int p = order();
    double length = Vec.norm(h);
    // The model's gradient vanishes at h, so what is left of f's is the Taylor error.
    double pull = l + p * lipschitz * Math.pow(length, p - 1) / factorialDouble(p);
    double noise = gradientNoise(end);
    double error = Vec.norm(Vec.plus(end.gradient(), pull, h)) - noise;
    double needed = error <= 0 ? 0 : error * factorialDouble(p) / Math.pow(length, p);
    if (given.adaptive() && !(needed <= lipschitz && Double.isFinite(end.at().value()))) {
      lipschitz *= 4;
      return false;
    }
    log.order = p;
    log.lipschitz = lipschitz;
    log.lipschitzNeeded = needed;
    log.curvature = model;
    if (given.adaptive() && needed > 0) {
      lipschitz = Math.max(lipschitz / 8, Math.min(lipschitz, 2 * needed));
    } else if (given.adaptive() && pull * length > noise) {
      lipschitz /= 8;
    }
    return true;
  }

  /** After a start near the optimum the first gradient is no scale, but √(|f|·curvature) is. */
  private double gradientNoise(Point end) {
    double curvature =
        model instanceof SpectralModel spectral
            ? spectral.hessian.largest()
            : order() == 1 ? lipschitz : 0;
    return 1e-13 * log.firstSlope
        + 1e-14 * Math.sqrt(Math.min(log.firstValue, Math.abs(end.at().value())) * curvature);
  }
}
