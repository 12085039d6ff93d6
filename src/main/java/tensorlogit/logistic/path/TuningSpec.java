package tensorlogit.logistic.path;

/**
 * What to try, and how to choose.
 *
 * @param regParams empty for a path that follows from the data
 * @param oneStandardError whether to take the strongest penalty that is nearly as good as the best
 * @param thresholds MLlib's, one for each class; empty if the likeliest class is predicted
 */
public record TuningSpec(
    double[] regParams,
    double[] elasticNets,
    Metric metric,
    boolean oneStandardError,
    double[] thresholds,
    Prediction prediction) {}
