package tensorlogit.logistic.start;

import static tensorlogit.logistic.spec.Preconditions.require;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import tensorlogit.kernel.block.Limits;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.paper.PaperMethod;
import tensorlogit.logistic.problem.CostModel;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.AdaptiveTensor;
import tensorlogit.optimize.DampedNewton;
import tensorlogit.optimize.LimitedMemory;
import tensorlogit.optimize.Method;

/**
 * The method that really runs.
 *
 * @param details its own facts for the report, asked for when the fit has ended
 */
public record MethodChoice(
    SolverMethod kind, int order, Method method, Supplier<Map<String, Serializable>> details) {

  /** MLlib's default. */
  private static final int ITERATIONS = 100;

  /** An iteration of L-BFGS is one light pass, and hard problems need hundreds. */
  private static final int LBFGS_ITERATIONS = 2000;

  /** May run passes, to find the constants of the paper's methods. */
  public static MethodChoice of(LogisticObjective objective, SolverSpec spec) {
    Design design = objective.design();
    SolverMethod kind = spec.method();
    if (kind == SolverMethod.LBFGS) {
      return lbfgs(design);
    }
    requireHessian(
        design, "The method '" + kind.label() + "'", "choose 'tensor', which then needs none");
    if (kind.isFromPaper()) {
      PaperMethod method = new PaperMethod(objective, kind, spec.order(), spec.paper());
      return new MethodChoice(kind, method.order(), method, method::details);
    }
    return kind == SolverMethod.TENSOR
        ? new MethodChoice(kind, spec.order(), new AdaptiveTensor(spec.order()), Map::of)
        : new MethodChoice(kind, 2, new DampedNewton(), Map::of);
  }

  public static void requireHessian(Design design, String user, String remedy) {
    CostModel costs = new CostModel(design);
    require(
        costs.hessianFits(),
        "%s needs a matrix of all %s coefficients, above the limit of %s: %s.",
        user,
        costs.coefficients(),
        Limits.HESSIAN,
        remedy);
  }

  /** Preconditioned by the null model's diagonal, which evens out an uneven ridge. */
  public static MethodChoice lbfgs(Design design) {
    double loss = Math.max(1e-3, Math.min(1, design.nullLoss())) / (2 * design.view.classes());
    double[] inverse =
        Arrays.stream(design.regulariser.ridge()).map(ridge -> 1 / (loss + ridge)).toArray();
    Method method = new LimitedMemory(v -> Vec.timesEach(inverse, v));
    return new MethodChoice(SolverMethod.LBFGS, 1, method, Map::of);
  }

  public int defaultIterations() {
    return kind == SolverMethod.LBFGS ? LBFGS_ITERATIONS : ITERATIONS;
  }
}
