package tensorlogit.logistic;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import tensorlogit.kernel.Limits;
import tensorlogit.optimize.AdaptiveTensor;
import tensorlogit.optimize.DampedNewton;
import tensorlogit.optimize.LimitedMemory;
import tensorlogit.optimize.Method;

/**
 * The method that really runs.
 *
 * @param details its own facts for the report, asked for when the fit has ended
 */
record MethodChoice(
    String name, int order, Method method, Supplier<Map<String, Serializable>> details) {

  /** MLlib's default. */
  private static final int ITERATIONS = 100;

  /** An iteration of L-BFGS is one light pass, and hard problems need hundreds. */
  private static final int LBFGS_ITERATIONS = 2000;

  /** May run passes, to find the constants of the paper's methods. */
  static MethodChoice of(LogisticObjective objective, SolverSpec spec) {
    Design design = objective.design;
    CostModel costs = new CostModel(design);
    String name = spec.method();
    if (name.equals(SolverSpec.LBFGS)) {
      return lbfgs(design, Map.of());
    }
    if (name.equals(SolverSpec.TENSOR) && !costs.hessianPays()) {
      String why = "A Hessian of %s coefficients would be too %s.";
      return lbfgs(
          design,
          Map.of(
              "hessianFree",
              why.formatted(costs.coefficients(), costs.hessianFits() ? "slow" : "large")));
    }
    requireHessian(design, "The method '" + name + "'", "choose 'tensor', which then needs none");
    return switch (name) {
      case SolverSpec.TENSOR ->
          new MethodChoice(name, spec.order(), new AdaptiveTensor(spec.order()), Map::of);
      case SolverSpec.NEWTON -> new MethodChoice(name, 2, new DampedNewton(), Map::of);
      default -> PaperMethods.choose(objective, spec);
    };
  }

  static void requireHessian(Design design, String user, String remedy) {
    CostModel costs = new CostModel(design);
    if (!costs.hessianFits()) {
      throw new IllegalArgumentException(
          "%s needs a matrix of all %s coefficients, above the limit of %s: %s."
              .formatted(user, costs.coefficients(), Limits.HESSIAN, remedy));
    }
  }

  /** Preconditioned by the null model's diagonal, which evens out an uneven ridge. */
  private static MethodChoice lbfgs(Design design, Map<String, Serializable> details) {
    double loss = Math.max(1e-3, Math.min(1, design.nullLoss())) / (2 * design.frame.classes());
    double[] inverse = Arrays.stream(design.ridge).map(ridge -> 1 / (loss + ridge)).toArray();
    Method method =
        new LimitedMemory(
            v -> {
              double[] scaled = new double[v.length];
              for (int i = 0; i < v.length; i++) {
                scaled[i] = inverse[i] * v[i];
              }
              return scaled;
            });
    return new MethodChoice(SolverSpec.LBFGS, 1, method, () -> details);
  }

  int defaultIterations() {
    return name.equals(SolverSpec.LBFGS) ? LBFGS_ITERATIONS : ITERATIONS;
  }

  /** Whether it takes Newton's steps near the optimum, so that one more is in character. */
  boolean isNewtonLike() {
    return name.equals(SolverSpec.TENSOR) || name.equals(SolverSpec.NEWTON);
  }
}
