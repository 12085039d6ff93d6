package tensorlogit.report;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** Places values along an axis, and chooses its ticks. On a log scale the ends are exponents. */
record Scale(boolean logarithmic, double low, double high, List<Tick> ticks) {
  private static final int MOST_INTERVALS = 7;

  /** Forgives the rounding of a value that is meant to lie on a tick. */
  private static final double SLACK = 1e-9;

  /** A grid line and its label, which is SVG markup. */
  record Tick(double value, String label) {}

  /** Where a value lies: 0 at the low end, 1 at the high end. */
  double fraction(double value) {
    return ((logarithmic ? Math.log10(value) : value) / 2 - low / 2) / (high / 2 - low / 2);
  }

  /**
   * Ticks at multiples of 1, 2 or 5 times a power of ten.
   *
   * @param widen whether to move the ends out to ticks
   * @param whole whether the values are counts, which get no fractional ticks
   */
  static Scale linear(double min, double max, boolean widen, boolean whole) {
    double size = Math.max(Math.abs(min), Math.abs(max));
    if (max - min <= Math.max(1e-12 * size, 1e-300)) {
      double margin = size < 1e-290 ? 1 : size / 10;
      double from = Math.max(min - margin, -Double.MAX_VALUE);
      return linear(from, Math.min(max + margin, Double.MAX_VALUE), widen, whole);
    }
    double least = max / MOST_INTERVALS - min / MOST_INTERVALS;
    BigDecimal step = roundStep(whole ? Math.max(1, least) : least);
    double unit = step.doubleValue();
    long first = (long) (widen ? Math.floor(min / unit + SLACK) : Math.ceil(min / unit - SLACK));
    long last = (long) (widen ? Math.ceil(max / unit - SLACK) : Math.floor(max / unit + SLACK));
    List<Tick> ticks = new ArrayList<>();
    double low = min;
    double high = max;
    for (long i = first; i <= last; i++) {
      BigDecimal tick = step.multiply(BigDecimal.valueOf(i));
      if (Double.isFinite(tick.doubleValue())) {
        ticks.add(new Tick(tick.doubleValue(), label(tick)));
        low = Math.min(low, tick.doubleValue());
        high = Math.max(high, tick.doubleValue());
      }
    }
    return new Scale(false, low, high, ticks);
  }

  /** Ticks at powers of ten, and at 2 and 5 times them when the range is short. */
  static Scale log(double min, double max, boolean widen) {
    double low = widen ? Math.floor(Math.log10(min) + SLACK) : Math.log10(min);
    double high = widen ? Math.max(low + 1, Math.ceil(Math.log10(max) - SLACK)) : Math.log10(max);
    int stride = roundStep(Math.max(1, (high - low) / (MOST_INTERVALS + 2))).intValue();
    boolean isShort = high - low <= 2;
    List<Tick> ticks = new ArrayList<>();
    for (int power = (int) Math.floor(low); power <= high + SLACK; power++) {
      for (int digit : isShort ? List.of(1, 2, 5) : List.of(1)) {
        BigDecimal tick = BigDecimal.valueOf(digit).scaleByPowerOfTen(power);
        double at = Math.log10(tick.doubleValue());
        if (power % stride == 0 && at >= low - SLACK && at <= high + SLACK) {
          boolean plain = isShort || (low >= -3 && high <= 4);
          ticks.add(new Tick(tick.doubleValue(), plain ? label(tick) : powerLabel(power)));
        }
      }
    }
    return new Scale(true, low, high, ticks);
  }

  private static BigDecimal roundStep(double least) {
    int power = (int) Math.floor(Math.log10(least));
    double digits = least / Math.pow(10, power) - SLACK;
    int digit = digits <= 1 ? 1 : digits <= 2 ? 2 : digits <= 5 ? 5 : 10;
    return BigDecimal.valueOf(digit).scaleByPowerOfTen(power);
  }

  private static String label(BigDecimal tick) {
    BigDecimal value = tick.stripTrailingZeros();
    int power = value.precision() - value.scale() - 1;
    return power >= -4 && power <= 5
        ? value.toPlainString()
        : value.scaleByPowerOfTen(-power).toPlainString() + "e" + power;
  }

  private static String powerLabel(int power) {
    return "10<tspan dy=\"-5\" font-size=\"9\">" + power + "</tspan>";
  }
}
