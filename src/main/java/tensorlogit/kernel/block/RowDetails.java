package tensorlogit.kernel.block;

/**
 * What one row may have besides its label, its weight and its features.
 *
 * <p>A count is packed as two rows that share these details: its successes, with the label 1, and
 * its failures, each weighted by their number. A share is a count out of one trial.
 *
 * @param offset added to a binomial margin
 * @param trials 0 if the label is a class
 * @param cluster a hash of the cluster's name
 */
public record RowDetails(double offset, double successes, double trials, long cluster) {
  public static final RowDetails NONE = new RowDetails(0, 0, 0, 0);

  /** Beyond this, a double no longer tells one count from the next. */
  private static final double MOST_TRIALS = 1e15;

  public RowDetails {
    if (!(Math.abs(offset) <= Limits.OFFSET)) {
      throw new BadRowException(
          BadRowException.Part.OFFSET,
          "holds %s, but an offset is in log-odds, and must be finite and at most %s in size"
              .formatted(offset, Limits.OFFSET));
    }
  }

  public static RowDetails ofCount(double offset, double successes, double trials, long cluster) {
    if (!(trials >= 0 && trials <= MOST_TRIALS) || trials != Math.rint(trials)) {
      throw new BadRowException(
          BadRowException.Part.TRIALS,
          "holds %s, but trials must be whole numbers from 0 to %s".formatted(trials, MOST_TRIALS));
    }
    if (!(successes >= 0 && successes <= trials) || successes != Math.rint(successes)) {
      throw new BadRowException(
          BadRowException.Part.LABEL,
          "holds %s in a row of %s trials, but successes must be whole numbers from 0 to the trials"
              .formatted(successes, (long) trials));
    }
    return new RowDetails(offset, successes, trials, cluster);
  }

  public static RowDetails ofShare(double offset, double share, long cluster) {
    if (!(share >= 0 && share <= 1)) {
      throw new BadRowException(
          BadRowException.Part.LABEL,
          "holds %s, but shares must lie between 0 and 1".formatted(share));
    }
    return new RowDetails(offset, share, 1, cluster);
  }

  public double failures() {
    return trials - successes;
  }
}
