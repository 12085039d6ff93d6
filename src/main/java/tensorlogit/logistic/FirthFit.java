package tensorlogit.logistic;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.inference.Covariance;
import tensorlogit.logistic.inference.FirthObjective;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.proof.Collinearity;
import tensorlogit.logistic.proof.Scrutiny;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.logistic.start.MethodChoice;
import tensorlogit.logistic.start.Start;
import tensorlogit.optimize.DampedNewton;
import tensorlogit.optimize.LimitedMemory;
import tensorlogit.optimize.Method;
import tensorlogit.optimize.Minimizer;
import tensorlogit.optimize.Optimum;
import tensorlogit.optimize.Status;

/**
 * A fit with Firth's correction. Its objective is not convex: a long-tailed feature gives it one
 * minimum with a gentle slope, where the tail still has curvature, and one with a steep slope. So
 * it is searched from several starts, and nothing proves the best of them.
 */
final class FirthFit {
  /** Firth's steps converge linearly, and get no last Newton step to add the final digits. */
  private static final double TIGHTENING = 0.01;

  /** With more rows than this for each coefficient, the correction is too weak to make a valley. */
  private static final int FEW_ROWS = 200;

  /** Where the further starts lie, as shares of the way from the null model to the plain fit. */
  private static final double[] SHARES = {0.5, 0.25, 0.12, 0.05, 0.02};

  /** On separated rows the plain fit has no end, and after these steps is steep enough. */
  private static final int PLAIN_ITERATIONS = 15;

  private FirthFit() {}

  static Solution solve(LogisticObjective given, SolverSpec spec, FitListener listener) {
    Design design = given.design();
    MethodChoice.requireHessian(design, "Firth's correction", "use regParam instead");
    MethodChoice choice = new MethodChoice(SolverMethod.LBFGS, 2, new LimitedMemory(), Map::of);
    int limit = spec.maxIterations().orElse(choice.defaultIterations());
    FitTrace trace = new FitTrace(given, limit, listener);
    Start start = Start.of(given, spec, choice);
    LogisticObjective objective = start.objective();
    FirthObjective firth = new FirthObjective(objective);
    Method method = new LimitedMemory(firth::precondition);
    double tolerance = TIGHTENING * spec.tolerance();
    Optimum best = trace.run(method, firth, start.point(), tolerance, iterate -> Optional.empty());
    if (best.status() != Status.ITERATION_LIMIT) {
      Minimizer minimizer = new Minimizer().withMaxIterations(limit).withTolerance(tolerance);
      double[] plain =
          new Minimizer()
              .withMaxIterations(PLAIN_ITERATIONS)
              .minimize(new DampedNewton(), objective, design.nullPoint())
              .point();
      Optimum steep = minimizer.minimize(method, firth, plain);
      boolean searchesOn =
          design.data.rows() < (long) FEW_ROWS * design.dimension()
              || beats(best, steep)
              || beats(steep, best);
      best = beats(steep, best) ? steep : best;
      for (int s = 0; s < SHARES.length && searchesOn; s++) {
        Optimum other =
            minimizer.minimize(
                method,
                firth,
                Vec.plus(Vec.times(1 - SHARES[s], design.nullPoint()), SHARES[s], plain));
        best = beats(other, best) ? other : best;
      }
    }
    Optional<Collinearity> collinearity =
        start.collinearity().filter(new Scrutiny(given)::confirms);
    // Otherwise the fit has left out a direction that is real.
    Status status = collinearity.isPresent() ? best.status() : Status.STALLED;
    Optional<Covariance> covariance =
        Covariance.isWanted(design, spec) && !status.stoppedShort()
            ? Optional.of(new Covariance(objective, best.point()))
            : Optional.empty();
    Solution.Likelihood likelihood =
        Solution.Likelihood.of(design, objective.loss().at(best.point()), collinearity);
    return new Solution(
        status,
        new Solution.Ran("firth", 2, Map.of()),
        new ModelUnits(design).toCoefficients(best.point(), objective.flat()),
        trace.close(best.value()),
        OptionalDouble.empty(),
        new Solution.Findings(
            0, false, List.of(), collinearity.map(Collinearity::groups).orElse(List.of()), false),
        likelihood,
        covariance);
  }

  /** By more than two runs into the same minimum differ. */
  private static boolean beats(Optimum one, Optimum other) {
    return one.value() < other.value() - 1e-10 * Math.abs(one.value());
  }
}
