package tensorlogit.logistic;

import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;

/** Which of the paper's methods there are, and what each of them needs. */
public final class PaperMethods {
  public static final String BASIC = "basic";
  public static final String ACCELERATED = "accelerated";
  public static final String OPTIMAL = "optimal";
  public static final String RESTARTED = "restarted";
  public static final String SWITCHING = "switching";
  public static final String OPTIMAL_ADAPTIVE = "optimal-adaptive";

  public static final List<String> NAMES =
      List.of(BASIC, ACCELERATED, OPTIMAL, RESTARTED, SWITCHING, OPTIMAL_ADAPTIVE);

  /** Each step decomposes a Hessian on the driver, which takes many seconds at this size. */
  private static final int MAX_COEFFICIENTS = 2000;

  private PaperMethods() {}

  public static boolean takesConstant(String method) {
    return NAMES.contains(method) && !method.equals(OPTIMAL_ADAPTIVE);
  }

  public static boolean restarts(String method) {
    return method.equals(RESTARTED) || method.equals(SWITCHING);
  }

  /**
   * Refuses a setting that the method would ignore, and a method whose assumptions fail.
   *
   * @param order empty unless the user chose one
   * @param stronglyConvex whether an L2 penalty covers every coefficient, the intercept included
   */
  public static void check(
      String method, OptionalInt order, PaperSpec spec, boolean stronglyConvex) {
    PaperSpec used = spec.usedBy(method);
    require(
        used.lipschitz().equals(spec.lipschitz()) && used.adaptive() == spec.adaptive(),
        "The method '%s' takes no Lipschitz constant: unset lipschitz and adaptiveLipschitz, or choose one that does, such as 'optimal'.",
        method);
    require(
        used.euclidean() == spec.euclidean(),
        "The method '%s' has no choice of norm: unset norm, or choose one of the paper's methods.",
        method);
    require(
        used.q() == spec.q(),
        "Only the method 'restarted' takes a q other than 2, not '%s'.",
        method);
    require(
        used.earlyRestart() == spec.earlyRestart(),
        "The method '%s' never restarts: unset earlyRestart, or choose 'restarted' or 'switching'.",
        method);
    require(
        !method.equals(OPTIMAL_ADAPTIVE) || order.orElse(2) == 2,
        "The method '%s' has order 2 only: unset order.",
        method);
    require(
        !method.equals(SWITCHING) || order.orElse(2) >= 2,
        "The method '%s' has orders 2 and 3: for order 1, choose 'restarted'.",
        method);
    require(
        order.isEmpty() || spec.q() <= order.getAsInt() + 1,
        "q must be at most the order plus 1, but is %s.",
        spec.q());
    require(
        !restarts(method) || stronglyConvex,
        "The method '%s' needs a uniformly convex objective, which logistic loss is only when every coefficient is penalised: set regParam above 0 and fit no intercept, or choose 'optimal'.",
        method);
  }

  static MethodChoice choose(LogisticObjective objective, SolverSpec spec) {
    require(NAMES.contains(spec.method()), "There is no method '%s'.", spec.method());
    require(
        objective.dimension() <= MAX_COEFFICIENTS,
        "The paper's methods take at most %s coefficients, and this model has %s: choose 'tensor'.",
        MAX_COEFFICIENTS,
        objective.dimension());
    PaperMethod method = new PaperMethod(objective, spec.method(), spec.order(), spec.paper());
    return new MethodChoice(spec.method(), method.order(), method, method::details);
  }

  private static void require(boolean condition, String sentence, Object... values) {
    if (!condition) {
      throw new IllegalArgumentException(String.format(Locale.ROOT, sentence, values));
    }
  }
}
