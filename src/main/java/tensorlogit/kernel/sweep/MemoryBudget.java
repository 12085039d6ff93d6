package tensorlogit.kernel.sweep;

/**
 * The bytes that a fit may plan to use.
 *
 * @param task by one running task, beside the cached rows
 * @param driver on the driver
 * @param result for what one pass brings to the driver at once
 */
public record MemoryBudget(long task, long driver, long result) {}
