package tensorlogit.optimize;

/**
 * Where a method stands.
 *
 * @param value the objective at {@code point}
 * @param decrement the length of the next Newton step in the Hessian's norm, √(g'H⁻¹g), or the
 *     method's best stand-in for it; half its square estimates the gap. Infinite when unknown.
 * @param tensorSteps the regularised Taylor steps so far, rejected trials included. A plain Newton
 *     step is none.
 */
public record Iterate(double[] point, double value, double decrement, int tensorSteps) {}
