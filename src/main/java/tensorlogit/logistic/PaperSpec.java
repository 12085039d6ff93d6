package tensorlogit.logistic;

import java.util.OptionalDouble;

/**
 * The settings that only the paper's methods have.
 *
 * @param lipschitz the user's M_p, in the chosen norm; empty for a valid bound from the data
 * @param adaptive whether M_p is only the first guess of an estimate
 * @param euclidean whether the norm is that of the coefficients in the features' own units, rather
 *     than that of B = Σ w x x' + P
 * @param q Algorithm 3's degree of uniform convexity
 */
public record PaperSpec(
    OptionalDouble lipschitz, boolean adaptive, boolean euclidean, double q, boolean earlyRestart) {

  public static final String DATA_NORM = "data";
  public static final String EUCLIDEAN_NORM = "euclidean";

  public static final PaperSpec DEFAULT =
      new PaperSpec(OptionalDouble.empty(), false, false, 2, false);

  /** These settings without those that {@code method} has no use for. */
  PaperSpec usedBy(String method) {
    boolean constant = PaperMethods.takesConstant(method);
    return new PaperSpec(
        constant ? lipschitz : OptionalDouble.empty(),
        constant && adaptive,
        PaperMethods.NAMES.contains(method) && euclidean,
        method.equals(PaperMethods.RESTARTED) ? q : DEFAULT.q,
        PaperMethods.restarts(method) && earlyRestart);
  }

  public String norm() {
    return euclidean ? EUCLIDEAN_NORM : DATA_NORM;
  }
}
