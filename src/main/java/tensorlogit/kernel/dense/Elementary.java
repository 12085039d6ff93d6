package tensorlogit.kernel.dense;

import java.util.stream.IntStream;

/**
 * The two functions that every row needs, at a fraction of the cost of {@link Math}'s, and within
 * two units in the last place.
 */
public final class Elementary {
  private static final int TABLE_BITS = 8;
  private static final int TABLE_SIZE = 1 << TABLE_BITS;
  private static final double[] POWERS =
      IntStream.range(0, TABLE_SIZE).mapToDouble(i -> StrictMath.pow(2, i / 256.0)).toArray();

  /** Adding this rounds a small number to a whole one, which then fills the low bits. */
  private static final double ROUNDER = 0x1.8p52;

  private static final double STEPS_PER_UNIT = TABLE_SIZE / StrictMath.log(2);

  /** ln 2 / 256 in two parts; the first is short enough to multiply exactly. */
  private static final double STEP_HIGH = 0x1.62e42feep-9;

  private static final double STEP_LOW = 0x1.a39ef35793c76p-41;

  private Elementary() {}

  /** eˣ for x ≤ 0, as 2^(k/256) times a short series. Below -700 it is 0. */
  public static double exp(double x) {
    if (x < -700) {
      return 0;
    }
    double rounded = x * STEPS_PER_UNIT + ROUNDER;
    int k = (int) Double.doubleToRawLongBits(rounded);
    double steps = rounded - ROUNDER;
    double r = (x - steps * STEP_HIGH) - steps * STEP_LOW;
    double square = r * r;
    double series = r + square * ((0.5 + r * (1.0 / 6)) + square * (1.0 / 24));
    double power = POWERS[k & (TABLE_SIZE - 1)];
    return (power + power * series)
        * Double.longBitsToDouble((long) ((k >> TABLE_BITS) + 1023) << 52);
  }

  /** ln(1 + x) for x ≥ 0. {@link Math#log1p} is a native call on Java 17, and log is not. */
  public static double log1p(double x) {
    double sum = 1 + x;
    return Math.log(sum) + (x - (sum - 1)) / sum;
  }
}
