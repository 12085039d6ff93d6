package tensorlogit.optimize.paper;

import java.util.Optional;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.SmoothFunction;
import tensorlogit.optimize.TensorStep;

/**
 * The optimal method of Carmon, Hausler, Jambulapati, Jin and Sidford (2022). It guesses L', and
 * when the step needs a larger L it damps the momentum, so an iteration costs one Hessian and no
 * constant is needed.
 *
 * <pre>
 * L' a² = A + a      x = (A y + a u)/(A + a)
 * w = x - (H + L I)⁻¹g, with L ≥ L' such that |w - x + ∇f(w)/L| ≤ |w - x|/2
 * t = L'/L      y = ((1-t) A y + t (A + a) w)/(A + t a)      u -= t a ∇f(w)      A += t a
 * L' doubles if L > L', and halves otherwise
 * </pre>
 */
public final class OptimalAdaptiveScheme implements Scheme {
  /** The search scales L by 2, 4, 16, 256 and so on, up to 2^128. */
  private static final double LARGEST_FACTOR = 0x1p128;

  private final SmoothFunction function;
  private final StepLog log;
  private double[] y;
  private double[] u;
  private double weight;
  private double guess = 1;

  public OptimalAdaptiveScheme(SmoothFunction function, StepLog log, double[] start) {
    this.function = function;
    this.log = log;
    y = start;
    u = start;
  }

  @Override
  public Optional<Move> next() {
    double share = MonteiroSvaiterScheme.increment(weight, guess);
    double[] x = Vec.plus(y, share / (weight + share), Vec.minus(u, y));
    Oracle oracle = new Oracle(Point.of(function, x, 2));
    Trial w = oracle.search();
    if (!w.valid()) {
      return Optional.empty();
    }
    if (weight == 0) {
      // x does not depend on the guess yet, so the guess may be the L that was found.
      guess = w.l();
    }
    double a = MonteiroSvaiterScheme.increment(weight, guess);
    double t = guess / w.l();
    Point end = w.point();
    if (t < 1) {
      double towardsW = t * (weight + a) / (weight + t * a);
      end = Point.of(function, Vec.plus(y, towardsW, Vec.minus(end.x(), y)), 1);
    }
    y = end.x();
    u = Vec.plus(u, -t * a, w.point().gradient());
    weight += t * a;
    guess *= t < 1 ? 2 : 0.5;
    log.order = 2;
    log.curvature = oracle.model;
    return Optional.of(new Move(x, end, u, weight, w.l()));
  }

  private record Trial(double l, Point point, boolean valid) {}

  /** Regularised Newton steps from one point. */
  private final class Oracle {
    private final double[] x;
    private final TensorStep.Model model;

    Oracle(Point centre) {
      x = centre.x();
      model =
          new SpectralModel(centre.at()) {
            @Override
            public double[] minimize(double unused, double l) {
              return hessian.fromBasis(hessian.solve(g, 1, l));
            }
          };
    }

    /** The guess if it is valid, else a valid L within a factor 2 of one that is not. */
    Trial search() {
      Trial near = attempt(guess);
      if (near.valid() && weight > 0) {
        return near;
      }
      Trial far = near;
      for (double factor = 2; far.valid() == near.valid(); factor *= factor) {
        if (factor > LARGEST_FACTOR) {
          return far;
        }
        near = far;
        far = attempt(near.valid() ? near.l() / factor : near.l() * factor);
      }
      Trial valid = near.valid() ? near : far;
      double invalid = near.valid() ? far.l() : near.l();
      while (valid.l() > 2 * invalid) {
        Trial middle = attempt(Math.sqrt(valid.l() * invalid));
        if (middle.valid()) {
          valid = middle;
        } else {
          invalid = middle.l();
        }
      }
      return valid;
    }

    private Trial attempt(double l) {
      log.tensorSteps++;
      double[] h = model.minimize(0, l);
      Point w = Point.of(function, Vec.plus(x, 1, h), 1);
      double length = Vec.norm(h);
      boolean valid =
          Double.isFinite(length) && Vec.norm(Vec.plus(h, 1 / l, w.gradient())) <= length / 2;
      return new Trial(l, w, valid);
    }
  }
}
