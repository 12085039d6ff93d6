package tensorlogit;

import java.io.Serializable;
import java.util.List;

/**
 * One coefficient of the fit to all rows, under each candidate of a {@link Tuning}.
 *
 * @param classIndex the class whose log-odds the term belongs to; 1 in a binomial model
 * @param values the coefficient times its feature's standard deviation; NaN where some thousands of
 *     others are larger
 */
public record CoefficientPath(String term, int classIndex, List<Double> values)
    implements Serializable {}
