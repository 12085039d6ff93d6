package tensorlogit.logistic;

import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.Kernel;

/**
 * How to solve, and what to find out besides.
 *
 * @param maxIterations empty for the method's default
 * @param initial where to start, laid out as in {@link ModelSpec}
 */
public record SolverSpec(
    String method,
    int order,
    OptionalInt maxIterations,
    double tolerance,
    boolean inference,
    boolean firth,
    Kernel kernel,
    double @Nullable [][] initial,
    PaperSpec paper) {

  public static final String TENSOR = "tensor";
  public static final String NEWTON = "newton";
  public static final String LBFGS = "lbfgs";

  /** The methods that take any objective and need no constant. */
  public static final List<String> GENERAL_METHODS = List.of(TENSOR, NEWTON, LBFGS);

  /** A method with every other setting at its default. */
  public static SolverSpec of(String method, int order) {
    return new SolverSpec(
        method,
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
