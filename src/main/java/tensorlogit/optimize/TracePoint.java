package tensorlogit.optimize;

import java.io.Serializable;

/**
 * One line of a run's history; iteration 0 is the start. Counts and seconds are running totals.
 *
 * @param decrement see {@link Iterate#decrement()}
 * @param passes sweeps over the data, or calls of the function, of every kind
 * @param hessianPasses those of them that summed a Hessian
 */
public record TracePoint(
    int iteration,
    double objective,
    double decrement,
    int tensorSteps,
    int passes,
    int hessianPasses,
    double seconds)
    implements Serializable {}
