package tensorlogit.optimize;

/**
 * What Algorithm 3 must know: f(y) ≥ f(x) + ∇f(x)·(y - x) + (σ/q)|y - x|^q. Immutable.
 *
 * @param q the degree of uniform convexity, from 2 to p + 1
 * @param sigma its modulus σ_q
 * @param initialGap a bound on f(start) - f*, or infinity. Δ_0 is the smaller of it and the bound
 *     that the first gradient gives.
 * @param early whether to restart as soon as A_k proves that the gap has halved, if that comes
 *     before the paper's N_k steps are up
 */
public record Restarts(double q, double sigma, double initialGap, boolean early) {

  public Restarts {
    if (!(sigma > 0 && Double.isFinite(sigma))) {
      throw new IllegalArgumentException(
          ("Restarts need a uniformly convex function, but sigma is %s: add a term that makes it"
                  + " so, or use the optimal method without restarts.")
              .formatted(sigma));
    }
    if (!(initialGap > 0)) {
      throw new IllegalArgumentException(
          "The bound on the first gap must be positive, but is " + initialGap + ".");
    }
  }

  /** The paper's schedule, with Δ_0 taken from the first gradient. */
  public static Restarts of(double q, double sigma) {
    return new Restarts(q, sigma, Double.POSITIVE_INFINITY, false);
  }

  public Restarts withInitialGap(double bound) {
    return new Restarts(q, sigma, bound, early);
  }

  public Restarts withEarly(boolean value) {
    return new Restarts(q, sigma, initialGap, value);
  }

  /** The most that f - f* can be where the gradient has this length. */
  public double gapBound(double gradientNorm) {
    return (q - 1) / q * Math.pow(Math.pow(gradientNorm, q) / sigma, 1 / (q - 1));
  }
}
