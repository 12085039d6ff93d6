package tensorlogit.optimize.paper;

import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.SmoothFunction;
import tensorlogit.optimize.TensorStep;

/**
 * Order 3 with M = 3 M_3, by Nesterov's Bregman gradient method. It minimises
 *
 * <pre>
 * Ω(h) = g·h + h'(H + L I)h/2 + D³f[h,h,h]/6 + M_3|h|⁴/8
 * ρ(h) = κ(h'Hh/2 + M_3|h|⁴/8) + L|h|²/2            the scaling function
 * ∇ρ(h⁺) = ∇ρ(h) - ∇Ω(h)                            one inner step, one product D³f[h,h]
 * </pre>
 *
 * <p>Ω is 1-smooth relative to ρ when κ = 2 (Nesterov's τ = 1), so that step always descends, but
 * it at best halves the error. κ = 1 is exact when D³f is small beside M_3, as it usually is: we
 * keep it for as long as it does better than that.
 */
public final class BregmanStep implements TensorStep {
  private static final int MAX_INNER_STEPS = 200;

  @Override
  public int order() {
    return 3;
  }

  @Override
  public Model model(SmoothFunction function, double[] x, Evaluation at) {
    return new Quartic(function, x, at);
  }

  /** h with Ω(h) and ∇Ω(h), in the eigenbasis. */
  private record Inner(double[] h, double value, double[] gradient) {
    double residual() {
      return Vec.norm(gradient);
    }
  }

  private static final class Quartic extends SpectralModel {
    private final SmoothFunction function;
    private final double[] x;

    Quartic(SmoothFunction function, double[] x, Evaluation at) {
      super(at);
      this.function = function;
      this.x = x;
    }

    @Override
    public double[] minimize(double m3, double l) {
      Inner inner = new Inner(new double[g.length], 0, g);
      double kappa = 1;
      for (int i = 0; i < MAX_INNER_STEPS && !solved(inner, m3); i++) {
        double[] c = Vec.minus(inner.gradient(), scalingGradient(inner.h(), kappa, m3, l));
        Inner next = at(hessian.solveRegularised(c, kappa, l, kappa * m3 / 2, 2), m3, l);
        boolean better = next.value() < inner.value() || next.residual() < inner.residual();
        if (kappa == 2 && !better) {
          break;
        }
        if (!(next.residual() <= inner.residual() / 2)) {
          kappa = 2;
        }
        inner = better ? next : inner;
      }
      return hessian.fromBasis(inner.h());
    }

    /**
     * The residual must be small beside the gradient and beside the model's own error M_3|h|³/6.
     */
    private boolean solved(Inner inner, double m3) {
      double modelError = m3 * Math.pow(Vec.norm(inner.h()), 3) / 6;
      double slope = Vec.norm(g);
      return inner.residual() <= Math.max(1e-13 * slope, Math.min(1e-6 * slope, 1e-2 * modelError));
    }

    private double[] scalingGradient(double[] h, double kappa, double m3, double l) {
      double quartic = m3 * Vec.dot(h, h) / 2;
      double[] gradient = new double[h.length];
      for (int i = 0; i < h.length; i++) {
        gradient[i] = (kappa * (hessian.values()[i] + quartic) + l) * h[i];
      }
      return gradient;
    }

    private Inner at(double[] h, double m3, double l) {
      double[] third = hessian.toBasis(function.thirdDerivative(x, hessian.fromBasis(h)));
      double[] even = scalingGradient(h, 1, m3, l);
      double value =
          Vec.dot(g, h)
              + Vec.dot(even, h) / 2
              + Vec.dot(third, h) / 6
              - m3 * Math.pow(Vec.dot(h, h), 2) / 8;
      return new Inner(h, value, Vec.plus(Vec.plus(g, 1, even), 0.5, third));
    }
  }
}
