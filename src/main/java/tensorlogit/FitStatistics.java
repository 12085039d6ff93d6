package tensorlogit;

import java.io.Serializable;

/**
 * Goodness of fit, as in R's {@code glm}. Weights count as frequencies.
 *
 * @param rank the number of free parameters, intercepts included
 * @param aic the deviance plus twice the rank
 * @param bic the deviance plus the rank times the logarithm of the weights' sum
 */
public record FitStatistics(double deviance, double nullDeviance, int rank, double aic, double bic)
    implements Serializable {}
