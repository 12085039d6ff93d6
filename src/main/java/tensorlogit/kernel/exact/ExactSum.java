package tensorlogit.kernel.exact;

import java.math.BigInteger;
import java.util.stream.Stream;
import tensorlogit.linalg.BigFloat;

/** A sum of products, without rounding: a long fixed-point number that grows where it must. */
final class ExactSum {
  /** An addition puts less than 3 · 2^54 into a digit, so this many cannot overflow a long. */
  private static final int BETWEEN_CARRIES = 128;

  /** The digits that one product touches, and one more that takes only carries. */
  private static final int REACH = 9;

  private long[] digits = new long[0];
  private int lowest;
  private int pending;

  /** {@code second} is a double, and {@code first} may be a product. */
  void addProduct(Digits first, Digits second) {
    int place = first.place + second.place;
    if (place < lowest || place + REACH > lowest + digits.length) {
      grow(place);
    }
    long[] y = first.digits;
    long x0 = second.digits[0];
    long x1 = second.digits[1];
    long x2 = second.digits[2];
    long[] sum = digits;
    int at = place - lowest;
    sum[at] += y[0] * x0;
    sum[at + 1] += y[1] * x0 + y[0] * x1;
    for (int d = 2; d < 6; d++) {
      sum[at + d] += y[d] * x0 + y[d - 1] * x1 + y[d - 2] * x2;
    }
    sum[at + 6] += y[5] * x1 + y[4] * x2;
    sum[at + 7] += y[5] * x2;
    if (++pending == BETWEEN_CARRIES) {
      carry();
    }
  }

  private void grow(int place) {
    lowest = digits.length == 0 ? place : lowest;
    int from = Math.min(lowest, place);
    long[] longer = new long[Math.max(lowest + digits.length, place + REACH) - from];
    System.arraycopy(digits, 0, longer, lowest - from, digits.length);
    digits = longer;
    lowest = from;
  }

  private void carry() {
    for (int d = 0; d + 1 < digits.length; d++) {
      digits[d + 1] += digits[d] >> Digits.BITS;
      digits[d] &= Digits.MASK;
    }
    pending = 0;
  }

  BigFloat value() {
    BigInteger sum = BigInteger.ZERO;
    for (int d = digits.length - 1; d >= 0; d--) {
      sum = sum.shiftLeft(Digits.BITS).add(BigInteger.valueOf(digits[d]));
    }
    return BigFloat.of(sum, Digits.BITS * lowest);
  }

  static ExactSum[] zeros(int count) {
    return Stream.generate(ExactSum::new).limit(count).toArray(ExactSum[]::new);
  }

  static BigFloat[] values(ExactSum[] sums) {
    return Stream.of(sums).map(ExactSum::value).toArray(BigFloat[]::new);
  }
}
