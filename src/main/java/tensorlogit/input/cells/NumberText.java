package tensorlogit.input.cells;

import com.fasterxml.jackson.core.io.NumberInput;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Numbers as people and spreadsheets write them: with either decimal mark, thousands in groups of
 * three, a currency sign or a percent sign. Java's own parser would also take "1d", "2f" and
 * "0x1p3", which in a table are codes.
 */
public final class NumberText {
  /** Powers of ten, and integers of this many digits, that a double holds exactly. */
  private static final double[] POWERS = DoubleStream.iterate(1, p -> p * 10).limit(23).toArray();

  private static final int EXACT_DIGITS = 15;

  /** The longest double, written out in full, is shorter than this. */
  private static final int LONGEST = 1100;

  private static final int EXPONENT_DIGITS = 4;
  private static final Pattern INFINITY = Pattern.compile("(?i)[+-]?(inf|infinity|∞)");

  private NumberText() {}

  /** The value, correctly rounded, or NaN if the text is no number with this decimal mark. */
  public static double parse(String text, char decimal) {
    double bare = bare(text, 0, text.length(), decimal);
    if (!Double.isNaN(bare)) {
      return bare;
    }
    String plain = plain(text, decimal);
    return plain == null ? Double.NaN : rounded(plain);
  }

  /** As {@link #parse}, but NaN unless there are only digits, a point, a minus and an exponent. */
  public static double parseBare(String text) {
    return bare(text, 0, text.length(), '.');
  }

  /** Whether the text is surely no number. */
  public static boolean beginsAsWord(String text) {
    return text.isEmpty() || Character.isLetter(text.charAt(0));
  }

  /** The same double as {@link Double#parseDouble}, several times sooner. */
  private static double rounded(String plain) {
    return NumberInput.parseDouble(plain, /* useFastParser= */ true);
  }

  /** As {@link #parse}, for a part of a line, and only in the notation of programs. */
  public static double parseStrictly(String line, int from, int to) {
    double bare = bare(line, from, to, '.');
    if (!Double.isNaN(bare)) {
      return bare;
    }
    for (int i = from; i < to; i++) {
      if (!isDigit(line.charAt(i)) && "+-.eE".indexOf(line.charAt(i)) < 0) {
        return Double.NaN;
      }
    }
    return parse(line.substring(from, to), '.');
  }

  /** Whether the text is a number with either decimal mark. */
  public static boolean isNumber(String text) {
    return plain(text, '.') != null || plain(text, ',') != null;
  }

  public static boolean isInfinity(String text) {
    // Most words are spared the pattern.
    char first = text.isEmpty() ? ' ' : text.charAt(0);
    return (first == 'i' || first == 'I' || first == '+' || first == '-' || first == '∞')
        && "fFyY∞".indexOf(text.charAt(text.length() - 1)) >= 0
        && INFINITY.matcher(text).matches();
  }

  /** One spelling for all that write the same number, exact also for codes of twenty digits. */
  public static @Nullable String canonical(String text, char decimal) {
    String plain = plain(text, decimal);
    if (plain == null) {
      return null;
    }
    BigDecimal value = new BigDecimal(plain).stripTrailingZeros();
    return Math.abs(value.scale()) < 20 ? value.toPlainString() : value.toString();
  }

  public static boolean isCurrency(char c) {
    return c == '$' || (c > 0x7F && Character.getType(c) == Character.CURRENCY_SYMBOL);
  }

  /** A number as programs write it. Most are an exact integer over an exact power of ten. */
  private static double bare(String text, int from, int to, char decimal) {
    boolean negative = from < to && text.charAt(from) == '-';
    long digits = 0;
    int count = 0;
    int beforeMark = -1;
    int at = negative ? from + 1 : from;
    for (; at < to; at++) {
      char c = text.charAt(at);
      if (isDigit(c)) {
        digits = 10 * digits + (c - '0');
        count++;
      } else if (c == decimal && beforeMark < 0) {
        beforeMark = count;
      } else {
        break;
      }
    }
    if (count == 0 || to - from > LONGEST || (at < to && !isExponent(text, at, to))) {
      return Double.NaN;
    }
    if (at < to || count > EXACT_DIGITS) {
      return rounded(text.substring(from, to).replace(decimal, '.'));
    }
    double value = beforeMark < 0 ? (double) digits : (double) digits / POWERS[count - beforeMark];
    return negative ? -value : value;
  }

  private static boolean isExponent(String text, int from, int to) {
    if (from + 1 == to || (text.charAt(from) != 'e' && text.charAt(from) != 'E')) {
      return false;
    }
    char sign = text.charAt(from + 1);
    int first = sign == '-' || sign == '+' ? from + 2 : from + 1;
    int at = first;
    while (at < to && isDigit(text.charAt(at))) {
      at++;
    }
    return at == to && at > first && at - first <= EXPONENT_DIGITS;
  }

  /** The number in Java's notation, or null if it is none. */
  private static @Nullable String plain(String text, char decimal) {
    int end = text.length();
    if (end > LONGEST || beginsAsWord(text)) {
      return null;
    }
    boolean percent = text.charAt(end - 1) == '%';
    boolean unit = percent || isCurrency(text.charAt(end - 1));
    if (unit) {
      do {
        end--;
      } while (end > 0 && Words.isPadding(text.charAt(end - 1)));
    }
    StringBuilder out = new StringBuilder(end + 4);
    int at = sign(text, 0, end, out);
    if (!unit && at < end && isCurrency(text.charAt(at))) {
      boolean signed = at > 0;
      do {
        at++;
      } while (at < end && Words.isPadding(text.charAt(at)));
      at = signed ? at : sign(text, at, end, out);
    }
    int signLength = out.length();
    at = wholePart(text, at, end, decimal, out);
    boolean hasMark = at < end && text.charAt(at) == decimal;
    if (hasMark) {
      at = digits(text, at + 1, end, out.append('.'));
    }
    if (out.length() == signLength + (hasMark ? 1 : 0)) {
      return null;
    }
    if (percent) {
      out.append("e-2");
    } else if (at < end && (text.charAt(at) == 'e' || text.charAt(at) == 'E')) {
      int from = sign(text, at + 1, end, out.append('e'));
      at = digits(text, from, end, out);
      if (at == from || at - from > EXPONENT_DIGITS) {
        return null;
      }
    }
    return at == end ? out.toString() : null;
  }

  /** Copies the digits before the decimal mark, and stops at a group that is not of three. */
  private static int wholePart(String text, int from, int end, char decimal, StringBuilder out) {
    int at = digits(text, from, end, out);
    if (at == from || at == end || at - from > 3 || text.charAt(from) == '0') {
      return at;
    }
    char group = text.charAt(at);
    if (group == decimal || (".,'’".indexOf(group) < 0 && !Character.isSpaceChar(group))) {
      return at;
    }
    while (at < end && text.charAt(at) == group) {
      int next = digits(text, at + 1, end, out);
      if (next != at + 4) {
        return at;
      }
      at = next;
    }
    return at;
  }

  private static int sign(String text, int at, int end, StringBuilder out) {
    char c = at < end ? text.charAt(at) : ' ';
    if (c == '-' || c == '−') {
      out.append('-');
      return at + 1;
    }
    return c == '+' ? at + 1 : at;
  }

  private static int digits(String text, int from, int end, StringBuilder out) {
    int at = from;
    while (at < end && isDigit(text.charAt(at))) {
      at++;
    }
    out.append(text, from, at);
    return at;
  }

  public static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  /** Whether a number is written as only a code would be, such as 00501 or 008.45. */
  public static boolean hasLeadingZero(String number) {
    return number.length() > 1 && number.charAt(0) == '0' && isDigit(number.charAt(1));
  }
}
