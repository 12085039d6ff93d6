package tensorlogit.logistic.spec;

import static tensorlogit.logistic.spec.Preconditions.require;

import java.util.OptionalDouble;
import java.util.OptionalInt;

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
  public PaperSpec usedBy(SolverMethod method) {
    boolean constant = method.takesConstant();
    return new PaperSpec(
        constant ? lipschitz : OptionalDouble.empty(),
        constant && adaptive,
        method.isFromPaper() && euclidean,
        method == SolverMethod.RESTARTED ? q : DEFAULT.q,
        method.restarts() && earlyRestart);
  }

  /**
   * Refuses a setting that the method would ignore, and a method whose assumptions fail.
   *
   * @param order empty unless the user chose one
   * @param stronglyConvex whether an L2 penalty covers every coefficient, the intercept included
   */
  public void check(SolverMethod method, OptionalInt order, boolean stronglyConvex) {
    PaperSpec used = usedBy(method);
    require(
        used.lipschitz().equals(lipschitz()) && used.adaptive() == adaptive(),
        "The method '%s' takes no Lipschitz constant: unset lipschitz and adaptiveLipschitz, or choose one that does, such as 'optimal'.",
        method.label());
    require(
        used.euclidean() == euclidean(),
        "The method '%s' has no choice of norm: unset norm, or choose one of the paper's methods.",
        method.label());
    require(
        used.q() == q(),
        "Only the method 'restarted' takes a q other than 2, not '%s'.",
        method.label());
    require(
        used.earlyRestart() == earlyRestart(),
        "The method '%s' never restarts: unset earlyRestart, or choose 'restarted' or 'switching'.",
        method.label());
    require(
        method != SolverMethod.OPTIMAL_ADAPTIVE || order.orElse(2) == 2,
        "The method '%s' has order 2 only: unset order.",
        method.label());
    require(
        method != SolverMethod.SWITCHING || order.orElse(2) >= 2,
        "The method '%s' has orders 2 and 3: for order 1, choose 'restarted'.",
        method.label());
    require(
        order.isEmpty() || q() <= order.getAsInt() + 1,
        "q must be at most the order plus 1, but is %s.",
        q());
    require(
        !method.restarts() || stronglyConvex,
        "The method '%s' needs a uniformly convex objective, which logistic loss is only when every coefficient is penalised: set regParam above 0 and fit no intercept, or choose 'optimal'.",
        method.label());
  }

  public String norm() {
    return euclidean ? EUCLIDEAN_NORM : DATA_NORM;
  }
}
