package tensorlogit.logistic;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tensorlogit.linalg.Subspace;
import tensorlogit.logistic.exact.ExactFit;
import tensorlogit.logistic.inference.Covariance;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.proof.SeparatingFeatures;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.logistic.start.MethodChoice;

/** Hands a fit that doubles could not prove to {@link ExactFit}, and tells its result. */
record ExactFinish(
    LogisticObjective objective, SolverSpec spec, MethodChoice choice, FitTrace trace) {
  /** Each far row can cost about ten iterations. */
  private static final int DEFAULT_ITERATIONS = 200;

  Solution from(double[] x, double[] typical) {
    Design design = objective.design();
    ModelUnits units = new ModelUnits(design);
    int before = trace.iterations();
    int limit = spec.maxIterations().orElse(before + DEFAULT_ITERATIONS);
    ExactFit.Result found =
        new ExactFit(objective, typical)
            .run(
                Stream.of(x, objective.penalty().clamp(design.nullPoint()))
                    .map(point -> units.toCoefficients(point, Subspace.ZERO))
                    .toList(),
                spec.allowedGap(),
                new ExactFit.Progress() {
                  @Override
                  public void iterated(double value, double decrement) {
                    trace.add(value, decrement);
                  }

                  @Override
                  public boolean allowsAnother() {
                    return trace.iterations() < limit;
                  }
                });
    Map<String, Serializable> details = new LinkedHashMap<>(choice.details().get());
    details.put("exactIterations", trace.iterations() - before);
    boolean hasCovariance =
        Covariance.isWanted(design, spec) && !found.complete() && !found.status().stoppedShort();
    return new Solution(
        found.status(),
        new Solution.Ran(choice.kind().label(), trace.order(choice.order()), details),
        found.coefficients(),
        trace.close(found.objective()),
        found.bound().stream().map(bound -> bound + units.absentLoss()).findAny(),
        new Solution.Findings(
            found.separatedRows(),
            found.complete(),
            SeparatingFeatures.of(design, found.direction(), typical),
            design.spec.isPenalised() && !spec.inference()
                ? List.of()
                : found.collinearity().groups(),
            !found.decided()),
        Solution.Likelihood.of(design, found.loss(), Optional.of(found.collinearity())),
        hasCovariance ? Optional.of(found.covariance().get()) : Optional.empty());
  }
}
