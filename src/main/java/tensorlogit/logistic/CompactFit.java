package tensorlogit.logistic;

import java.util.function.Supplier;
import tensorlogit.kernel.block.Limits;
import tensorlogit.logistic.problem.OccurringFeatures;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.TracePoint;

/** A fit in the features that occur, told in the declared ones. */
record CompactFit(OccurringFeatures features) {

  Solution solve(PreparedData data, ModelSpec model, SolverSpec spec, FitListener listener) {
    double[][] initial = spec.initial();
    // The report's covariance has a line for every declared feature.
    long lines = model.coefficientSets() * (features.declared() + 1L);
    SolverSpec compact =
        new SolverSpec(
            spec.method(),
            spec.order(),
            spec.maxIterations(),
            spec.tolerance(),
            spec.inference() && lines <= 2L * Limits.HESSIAN,
            spec.firth(),
            spec.kernel(),
            initial == null ? null : features.select(initial),
            spec.paper(),
            spec.driverRowBytes());
    return spread(
        LogisticSolver.solve(
            features.select(data), features.select(model), compact, spread(listener)));
  }

  private FitListener spread(FitListener listener) {
    return new FitListener() {
      @Override
      public void hear(TracePoint point) {
        listener.hear(point);
      }

      @Override
      public void reached(Supplier<double[][]> coefficients) {
        listener.reached(() -> features.spread(coefficients.get()));
      }
    };
  }

  private Solution spread(Solution compact) {
    Solution.Findings found = compact.findings();
    return new Solution(
        compact.status(),
        compact.ran(),
        features.spread(compact.coefficients()),
        compact.trace(),
        compact.gapBound(),
        new Solution.Findings(
            found.separatedRows(),
            found.completeSeparation(),
            features.spread(found.separatedFeatures()),
            found.collinearFeatures().stream().map(features::spread).toList(),
            found.mayBeSeparated()),
        compact.likelihood(),
        compact.covariance().map(covariance -> covariance.over(features)));
  }
}
