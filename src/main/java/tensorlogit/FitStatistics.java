package tensorlogit;

import java.io.Serializable;

/**
 * Goodness of fit, as in R's {@code glm}. Weights count as frequencies. For counts and shares,
 * deviances are measured from the saturated model.
 *
 * @param rank the number of free parameters, intercepts included
 * @param aic -2 times the log-likelihood, plus twice the rank; NaN for shares, which have no
 *     likelihood
 * @param bic the same with the logarithm of the weights' sum in place of the 2 for each parameter
 */
public record FitStatistics(double deviance, double nullDeviance, int rank, double aic, double bic)
    implements Serializable {}
