package tensorlogit.logistic.paper;

import static tensorlogit.logistic.spec.Preconditions.require;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalInt;
import tensorlogit.linalg.Subspace;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.Lipschitz;
import tensorlogit.optimize.Method;
import tensorlogit.optimize.Norm;
import tensorlogit.optimize.Restarts;
import tensorlogit.optimize.SmoothFunction;
import tensorlogit.optimize.Snapshot;
import tensorlogit.optimize.TensorMethod;
import tensorlogit.optimize.TensorStep;

/**
 * One of the paper's methods on one logistic objective: it finds the constants, and reports them.
 */
public final class PaperMethod implements Method {
  /**
   * The order-3 step is solved to 1% of the error that M_p allows, so a hair above proves nothing.
   */
  private static final double CLEARLY_ABOVE = 1.1;

  /** Each step decomposes a Hessian on the driver, which takes many seconds at this size. */
  private static final int MAX_COEFFICIENTS = 2000;

  private final SolverMethod kind;
  private final int p;
  private final PaperSpec spec;
  private final Smoothness smoothness;
  private final boolean stronglyConvex;
  private final Map<String, Serializable> details = new LinkedHashMap<>();
  private double mostNeeded;
  private int iterations;

  public PaperMethod(LogisticObjective objective, SolverMethod kind, int order, PaperSpec spec) {
    require(
        objective.dimension() <= MAX_COEFFICIENTS,
        "The paper's methods take at most %s coefficients, and this model has %s: choose 'tensor'.",
        MAX_COEFFICIENTS,
        objective.dimension());
    this.kind = kind;
    this.spec = spec;
    p = kind == SolverMethod.OPTIMAL_ADAPTIVE ? 2 : order;
    stronglyConvex =
        Arrays.stream(objective.design().regulariser.ridge()).allMatch(ridge -> ridge > 0);
    spec.check(kind, OptionalInt.of(p), stronglyConvex);
    smoothness = new Smoothness(objective, spec.euclidean());
    details.put("norm", spec.norm());
  }

  public int order() {
    return p;
  }

  /** What the report says of the constants, and of what the runs did with them. */
  public Map<String, Serializable> details() {
    Map<String, Serializable> all = new LinkedHashMap<>(details);
    double given = spec.lipschitz().orElse(Double.POSITIVE_INFINITY);
    if (!spec.adaptive() && mostNeeded > CLEARLY_ABOVE * given) {
      all.put("lipschitzSource", "given, but not valid");
      all.put("lipschitzNeeded", mostNeeded);
    }
    return all;
  }

  /** {@code function} is the objective, perhaps with separated rows set aside. */
  @Override
  public Run start(SmoothFunction function, double[] start) {
    // These methods need no curvature lent to flat directions.
    SmoothFunction exact = ((LogisticObjective) function).withFlat(Subspace.ZERO);
    Norm norm = smoothness.norm();
    TensorMethod method =
        kind.takesConstant()
            ? withConstants(exact.evaluate(start, 1), norm)
            : TensorMethod.optimalAdaptive();
    return method.inNorm(norm).observedBy(this::observe).start(exact, start);
  }

  private TensorMethod withConstants(Evaluation first, Norm norm) {
    TensorStep step = TensorStep.ofOrder(p);
    Lipschitz m =
        new Lipschitz(spec.lipschitz().orElseGet(() -> smoothness.lipschitz(p)), spec.adaptive());
    String source = spec.lipschitz().isPresent() ? "given" : "bound";
    details.put("lipschitz", m.value());
    details.put("lipschitzSource", spec.adaptive() ? "adaptive" : source);
    double sigma = stronglyConvex ? smoothness.sigma() : 0;
    if (sigma == 0) {
      if (kind.restarts()) {
        throw new IllegalArgumentException(
            "The features' units differ so much that the penalty's convexity is lost in rounding, and restarts need it: use standardization, or choose 'optimal'.");
      }
      return withoutRestarts(step, m);
    }
    // The loss is never negative. The floor only spares a start at the optimum a division by 0.
    double gap = Math.min(first.value(), Math.pow(norm.dual(first.gradient()), 2) / (2 * sigma));
    double delta = Math.max(gap, 1e-100);
    details.put("sigma", sigma);
    if (gap > 0) {
      details.put("conditionNumber", m.value() / modulus(p + 1, sigma, delta));
    }
    if (!kind.restarts()) {
      return withoutRestarts(step, m);
    }
    Restarts restarts =
        new Restarts(spec.q(), modulus(spec.q(), sigma, delta), delta, spec.earlyRestart());
    details.put("q", spec.q());
    details.put("restarts", 0);
    if (kind == SolverMethod.RESTARTED) {
      return TensorMethod.restarted(step, m, restarts);
    }
    Lipschitz m2 = p == 2 ? m : new Lipschitz(smoothness.lipschitz(2), spec.adaptive());
    return TensorMethod.switching(step, m, restarts, m2);
  }

  private TensorMethod withoutRestarts(TensorStep step, Lipschitz m) {
    return switch (kind) {
      case BASIC -> TensorMethod.basic(step, m);
      case ACCELERATED -> TensorMethod.accelerated(step, m);
      default -> TensorMethod.optimal(step, m);
    };
  }

  /**
   * σ_q. A ridge gives degree 2 alone, but Algorithm 3 asks only that f - f* ≥ (σ_q/q) r^q where
   * the gap is at most Δ_0, and there the distance r from x* is at most √(2Δ_0/σ).
   */
  private static double modulus(double q, double sigma, double delta) {
    return q * sigma / 2 * Math.pow(2 * delta / sigma, (2 - q) / 2);
  }

  private void observe(Snapshot snapshot) {
    iterations++;
    if (snapshot.order() == p) {
      mostNeeded = Math.max(mostNeeded, snapshot.lipschitzNeeded());
    }
    if (spec.adaptive() && snapshot.order() == p) {
      details.put("lipschitzLast", snapshot.lipschitz());
    }
    if (kind.restarts()) {
      details.put("restarts", snapshot.restarts());
    }
    if (kind == SolverMethod.SWITCHING && snapshot.proxWeight() == 0) {
      details.putIfAbsent("switchedAt", iterations);
    }
  }
}
