package tensorlogit.kernel.exact;

/**
 * A double, or the exact product of two, in signed digits of 27 bits. Sums of many products of such
 * digits fit a long. Mutable, because each row fills the same few.
 */
final class Digits {
  static final int BITS = 27;
  static final long MASK = (1L << BITS) - 1;

  /** A double has three, and a product six. The lowest counts 2^(27 place). */
  final long[] digits = new long[6];

  int place;

  Digits set(double value) {
    int exponent = Math.getExponent(value) - 52;
    long mantissa = (long) Math.scalb(Math.abs(value), -exponent);
    long sign = value < 0 ? -1 : 1;
    place = Math.floorDiv(exponent, BITS);
    int shift = exponent - BITS * place;
    digits[0] = sign * ((mantissa << shift) & MASK);
    digits[1] = sign * ((mantissa >>> (BITS - shift)) & MASK);
    digits[2] = sign * (mantissa >>> (2 * BITS - shift));
    return this;
  }

  /** Both factors are doubles. */
  Digits setProduct(Digits first, Digits second) {
    place = first.place + second.place;
    long carry = 0;
    for (int d = 0; d < 5; d++) {
      for (int a = Math.max(0, d - 2); a <= Math.min(2, d); a++) {
        carry += first.digits[a] * second.digits[d - a];
      }
      digits[d] = carry & MASK;
      carry >>= BITS;
    }
    digits[5] = carry;
    return this;
  }
}
