package tensorlogit.oracle;

import java.util.OptionalInt;

/**
 * A problem, and how the product is to go about it.
 *
 * @param kind what is hard about the data
 */
record Trial(String kind, SmallProblem problem, Trial.Route route) {

  /** The solver's settings, and how the rows are stored. */
  record Route(
      String method,
      OptionalInt maxIterations,
      double tolerance,
      boolean inference,
      boolean firth,
      boolean sparse,
      int partitions) {

    static final Route DEFAULT =
        new Route("tensor", OptionalInt.empty(), 1e-6, false, false, false, 1);

    Route by(String other) {
      return new Route(other, maxIterations, tolerance, inference, firth, sparse, partitions);
    }

    Route withInference() {
      return new Route(method, maxIterations, tolerance, true, firth, sparse, partitions);
    }

    Route withFirth() {
      return new Route(method, maxIterations, tolerance, inference, true, sparse, partitions);
    }

    Route stored(boolean asSparse, int parts) {
      return new Route(method, maxIterations, tolerance, inference, firth, asSparse, parts);
    }

    boolean isDefault() {
      return method.equals(DEFAULT.method)
          && maxIterations.isEmpty()
          && tolerance == DEFAULT.tolerance;
    }
  }
}
