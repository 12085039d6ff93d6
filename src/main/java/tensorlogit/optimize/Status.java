package tensorlogit.optimize;

import java.util.Locale;

/** Why a run ended. */
public enum Status {
  /** The next step is within the tolerance. */
  CONVERGED,
  /** No minimiser exists: the objective falls for ever along some direction. */
  SEPARATED,
  /** The iterations ran out first. */
  ITERATION_LIMIT,
  /** The method could make no more progress, short of the tolerance. */
  STALLED;

  /** The name in reports, such as {@code iteration-limit}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Whether the run ended before it had an answer. */
  public boolean stoppedShort() {
    return this == ITERATION_LIMIT || this == STALLED;
  }
}
