package tensorlogit.optimize;

import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.ScaledSpectrum;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.paper.Point;
import tensorlogit.optimize.paper.StepLog;

/**
 * The Newton decrement at a scheme's iterates, for the stopping test.
 *
 * <p>A step's length says nothing of the gap when M_p is loose, the accelerated schemes have no
 * Hessian at their iterates, and order 1 has none at all. So the gauge runs on what is at hand, but
 * before it claims that the optimum is near it measures with a Hessian taken at the iterate itself.
 * That costs a few passes in a run, which are counted.
 */
final class DecrementGauge {
  /** A decrement of this times √|f| is a relative gap of 5e-12. */
  private static final double NEAR = 3e-6;

  /** Where a method without Hessians takes its first; until then its decrement is unknown. */
  private static final double FIRST_LOOK = 1e-3;

  /** Beyond this no Hessian is affordable, and convergence is never reported. */
  private static final int MAX_DIMENSION = 4096;

  private final Coordinates function;
  private @Nullable ScaledSpectrum measured;
  private double nextLook = NEAR;
  private double slopeAtLastLook;

  DecrementGauge(Coordinates function) {
    this.function = function;
  }

  double at(Point y, StepLog last) {
    double scale = Math.sqrt(Math.abs(y.at().value()));
    double[] g = y.gradient();
    double estimate = last.curvature == null ? 0 : last.curvature.decrement(g);
    if (measured != null) {
      estimate = Math.max(estimate, measured.decrement(g));
    } else if (estimate == 0) {
      // H ≤ M_1, so the decrement is at least |g|/√M_1.
      boolean far = last.order == 1 && Vec.norm(g) > FIRST_LOOK * scale * Math.sqrt(last.lipschitz);
      if (far) {
        return Double.POSITIVE_INFINITY;
      }
    }
    // A steep fall of the gradient calls for a look too, lest a flat spot's Hessian be kept for
    // ever.
    boolean due = estimate <= nextLook * scale || Vec.norm(g) < 1e-3 * slopeAtLastLook;
    return due && nextLook > 0 && Double.isFinite(scale) ? look(y) : estimate;
  }

  /** The decrement by a Hessian at {@code y} itself. */
  double look(Point y) {
    if (function.dimension() > MAX_DIMENSION) {
      return Double.POSITIVE_INFINITY;
    }
    double scale = Math.sqrt(Math.abs(y.at().value()));
    double decrement = measure(y.x());
    slopeAtLastLook = Vec.norm(y.gradient());
    // Once near, the Hessian no longer changes enough to matter.
    nextLook = decrement <= NEAR * scale ? 0 : Math.max(NEAR, Math.min(1, decrement / scale) / 30);
    return decrement;
  }

  /** In the function's own coordinates, where a slope outside a singular norm's range shows. */
  private double measure(double[] z) {
    double[] x = function.point(z);
    Evaluation at = function.original().evaluate(x, 2);
    double[][] hessian =
        at.hasHessian() ? at.hessian() : DerivativeChecker.hessian(function.original(), x);
    ScaledSpectrum whole = ScaledSpectrum.of(hessian);
    double[][] restricted = function.restrict(hessian);
    measured = restricted == hessian ? whole : ScaledSpectrum.of(restricted);
    return whole.decrement(at.gradient());
  }
}
