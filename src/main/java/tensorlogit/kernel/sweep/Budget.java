package tensorlogit.kernel.sweep;

/**
 * What a fit may plan to use.
 *
 * @param task the bytes of one running task, beside the cached rows
 * @param driver the bytes on the driver
 * @param result the bytes that one pass brings to the driver at once
 * @param threads for passes on the driver
 */
public record Budget(long task, long driver, long result, int threads) {

  /** For each of so many fits that run at once, and share their tasks. */
  public Budget sharedBy(int fits) {
    return new Budget(task, driver / fits, result / fits, (threads + fits - 1) / fits);
  }
}
