package tensorlogit.optimize;

/**
 * M_p, the Lipschitz constant of the p-th derivative.
 *
 * @param value the constant, or the first guess at it
 * @param adaptive whether each step revises it. A step is then repeated with a larger one until the
 *     gradient's Taylor error is within M_p|h|^p/p!, which is all that the proofs ask of M_p.
 */
public record Lipschitz(double value, boolean adaptive) {

  public Lipschitz {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new IllegalArgumentException(
          "The Lipschitz constant must be positive and finite, but is " + value + ".");
    }
  }

  public static Lipschitz fixed(double value) {
    return new Lipschitz(value, false);
  }

  public static Lipschitz estimatedFrom(double guess) {
    return new Lipschitz(guess, true);
  }
}
