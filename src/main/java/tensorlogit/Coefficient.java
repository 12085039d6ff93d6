package tensorlogit;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One line of the coefficient table, in the feature's own units. The statistics are null where they
 * do not exist or were not asked for.
 *
 * @param term the feature's name, or {@link #INTERCEPT}
 * @param classIndex the class whose log-odds the term belongs to; 1 in a binomial model
 * @param lower the lower end of the 95% Wald interval
 * @param upper its upper end
 */
public record Coefficient(
    String term,
    int classIndex,
    double estimate,
    @Nullable Double standardError,
    @Nullable Double z,
    @Nullable Double pValue,
    @Nullable Double lower,
    @Nullable Double upper)
    implements Serializable {

  /** The intercept's name in tables and JSON. */
  public static final String INTERCEPT = "(intercept)";

  /** The factor on the odds for one more unit of the feature. */
  public double oddsRatio() {
    return Math.exp(estimate);
  }
}
