package tensorlogit;

import java.io.Serializable;

/**
 * The whole cost of a fit, with rejected trials, the certificate and the statistics.
 *
 * @param tensorSteps the regularised Taylor steps of the reported order; a plain Newton step is
 *     none
 * @param passes sweeps over the cached rows or a sample of them; reading the input is not one
 * @param hessianPasses those of them that summed a Hessian
 * @param sparkJobs the passes and the job that read the input
 * @param cachedBytes the size of the packed rows
 */
public record FitCost(
    int iterations,
    int tensorSteps,
    int passes,
    int hessianPasses,
    int sparkJobs,
    long cachedBytes,
    double seconds)
    implements Serializable {}
