package tensorlogit.input.cells;

/** What the readers refuse, so that a wrong file fails quickly and in bounded memory. */
public final class InputLimits {
  private InputLimits() {}

  /** Bytes in a line, and characters in a quoted cell: room for three million LIBSVM pairs. */
  public static final int LINE_LENGTH = 64 << 20;

  public static final int COLUMNS = 100_000;

  /** Levels of a column that the user named: more than a country has postcodes. */
  public static final int LEVELS = 100_000;

  /** Levels of a text column that nobody named. Beyond them it is left out, with a warning. */
  public static final int GUESSED_LEVELS = 5_000;

  public static final int CLASSES = 1_000;

  /** Arrays and objects inside one another in a line of JSON. */
  public static final int JSON_DEPTH = 64;

  /** Twice the usual 2^24 buckets of feature hashing. */
  public static final int FEATURE_INDEX = 1 << 25;

  /** The driver's memory for a coefficient: the solver's vectors, its name and its report line. */
  private static final long BYTES_PER_COEFFICIENT = 400;

  /** Refuses a model that this JVM could not hold. */
  public static void requireRoom(long features, int classes) {
    long needed = features * (classes > 2 ? classes : 1) * BYTES_PER_COEFFICIENT;
    long available = Runtime.getRuntime().maxMemory();
    if (needed > available) {
      throw new InputException(
          ("A model of %s features and %s classes needs about %s MB in the driver, which has %s MB."
                  + " Give it more with TENSORLOGIT_MEMORY or spark-submit's --driver-memory.")
              .formatted(features, classes, needed >> 20, available >> 20));
    }
  }
}
