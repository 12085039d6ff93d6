package tensorlogit.logistic.spec;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.dense.Kernel;

/**
 * How to solve, and what to find out besides.
 *
 * @param maxIterations empty for the method's default
 * @param initial where to start, laid out as in {@link ModelSpec}
 * @param driverRowBytes packed rows up to this size may be fitted on the driver
 */
public record SolverSpec(
    SolverMethod method,
    int order,
    OptionalInt maxIterations,
    double tolerance,
    boolean inference,
    boolean firth,
    Kernel kernel,
    double @Nullable [][] initial,
    PaperSpec paper,
    long driverRowBytes) {

  /** With no limit on the rows but the driver's memory. */
  public SolverSpec(
      SolverMethod method,
      int order,
      OptionalInt maxIterations,
      double tolerance,
      boolean inference,
      boolean firth,
      Kernel kernel,
      double @Nullable [][] initial,
      PaperSpec paper) {
    this(
        method,
        order,
        maxIterations,
        tolerance,
        inference,
        firth,
        kernel,
        initial,
        paper,
        Long.MAX_VALUE);
  }

  /** The relative gap that a converged fit may have. The method's own estimate is tol²/2. */
  public double allowedGap() {
    return 50 * Math.max(1e-14, tolerance * tolerance);
  }

  /** A method with every other setting at its default. */
  public static SolverSpec of(String method, int order) {
    return new SolverSpec(
        SolverMethod.named(method),
        order,
        OptionalInt.empty(),
        1e-6,
        false,
        false,
        Kernel.AUTO,
        null,
        PaperSpec.DEFAULT);
  }
}
