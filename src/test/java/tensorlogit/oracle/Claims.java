package tensorlogit.oracle;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.Collectors;

/**
 * What the product says of a fit.
 *
 * @param status as reports spell it
 * @param mayBeSeparated the product's admission that it neither found separation nor ruled it out
 */
record Claims(
    String status,
    double[][] coefficients,
    double objective,
    OptionalDouble gapBound,
    long separatedRows,
    boolean completeSeparation,
    boolean mayBeSeparated,
    List<Integer> separatedFeatures,
    List<List<Integer>> collinearFeatures,
    OptionalInt rank,
    int order,
    int tensorSteps,
    List<?> trace) {

  boolean isConverged() {
    return status.equals("converged");
  }

  boolean isSeparated() {
    return status.equals("separated");
  }

  @Override
  public String toString() {
    return ("%s, objective %s, gapBound %s, rank %s, collinear %s, order %s%n"
            + "separated rows %s (complete %s, in doubt %s) by %s%ncoefficients %s%n%s")
        .formatted(
            status,
            objective,
            gapBound,
            rank,
            collinearFeatures,
            order,
            separatedRows,
            completeSeparation,
            mayBeSeparated,
            separatedFeatures,
            Arrays.deepToString(coefficients),
            trace.stream().map(Object::toString).collect(Collectors.joining("\n")));
  }
}
