package tensorlogit.logistic;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import tensorlogit.logistic.inference.Covariance;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.proof.Collinearity;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;

/**
 * Everything that a fit found, with features and classes still as indexes.
 *
 * @param coefficients laid out as in {@link ModelSpec}
 * @param trace its last line holds the objective and the whole cost
 */
public record Solution(
    Status status,
    Ran ran,
    double[][] coefficients,
    List<TracePoint> trace,
    OptionalDouble gapBound,
    Findings findings,
    Likelihood likelihood,
    Optional<Covariance> covariance) {

  /** The method that really ran. */
  public record Ran(String method, int order, Map<String, Serializable> details) {}

  /** {@code mayBeSeparated} says that separation was neither found nor ruled out. */
  public record Findings(
      long separatedRows,
      boolean completeSeparation,
      List<Integer> separatedFeatures,
      List<List<Integer>> collinearFeatures,
      boolean mayBeSeparated) {}

  /** Mean losses, and the number of free parameters where that is known and means something. */
  public record Likelihood(double loss, double nullLoss, OptionalInt rank) {
    static Likelihood of(Design design, double loss, Optional<Collinearity> collinearity) {
      return new Likelihood(
          loss,
          design.nullLoss(),
          collinearity.stream()
              .filter(found -> design.spec.isMaximumLikelihood())
              .mapToInt(Collinearity::rank)
              .findAny());
    }
  }

  public TracePoint last() {
    return trace.get(trace.size() - 1);
  }

  public double objective() {
    return last().objective();
  }
}
