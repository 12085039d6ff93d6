package tensorlogit.report;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Numbers for people to read, the same in every locale. */
final class Numbers {
  private Numbers() {}

  /** With this many significant digits; like R, {@code NA} for what does not exist. */
  static String significant(@Nullable Double value, int digits) {
    if (value == null || value.isNaN()) {
      return "NA";
    }
    if (value.isInfinite()) {
      return value > 0 ? "Inf" : "-Inf";
    }
    return value == 0 ? "0" : String.format(Locale.ROOT, "%." + digits + "g", value);
  }

  static String decimals(@Nullable Double value, int places) {
    return value == null || !(Math.abs(value) < 1e13)
        ? significant(value, 6)
        : String.format(Locale.ROOT, "%." + places + "f", value);
  }

  /** A p-value of 0 has underflowed. */
  static String pValue(@Nullable Double p) {
    return p != null && p < 1e-300 ? "<1e-300" : significant(p, 3);
  }

  static String grouped(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  /** Such as "1 pass" or "1,200 rows". */
  static String count(long number, String noun) {
    return grouped(number) + " " + noun + (number == 1 ? "" : noun.endsWith("s") ? "es" : "s");
  }
}
