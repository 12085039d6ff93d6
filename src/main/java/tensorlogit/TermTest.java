package tensorlogit;

import java.io.Serializable;

/**
 * The Wald test that a categorical column has no effect, in any class, under the fit's covariance.
 *
 * @param degreesOfFreedom the number of its coefficients that the covariance can tell apart
 */
public record TermTest(String column, double chiSquare, int degreesOfFreedom, double pValue)
    implements Serializable {}
