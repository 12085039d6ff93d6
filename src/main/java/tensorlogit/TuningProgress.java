package tensorlogit;

/**
 * A candidate that has just been scored.
 *
 * @param done the candidates so far, this one included
 * @param planned those in all; a default path grows while its metric keeps improving
 * @param secondsLeft a guess, from the pace of the latest candidates
 */
public record TuningProgress(
    int done,
    int planned,
    double regParam,
    double elasticNetParam,
    double meanMetric,
    double seconds,
    double secondsLeft) {}
