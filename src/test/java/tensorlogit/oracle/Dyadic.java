package tensorlogit.oracle;

import java.math.BigInteger;
import java.util.Arrays;

/**
 * The number mantissa × 2^exponent. Every double is one, and sums and products are exact, so digits
 * are lost only in the methods that take a number of bits.
 */
final class Dyadic implements Comparable<Dyadic> {
  static final Dyadic ZERO = new Dyadic(BigInteger.ZERO, 0);
  static final Dyadic ONE = new Dyadic(BigInteger.ONE, 0);

  private final BigInteger mantissa;
  private final int exponent;

  Dyadic(BigInteger mantissa, int exponent) {
    this.mantissa = mantissa;
    this.exponent = exponent;
  }

  static Dyadic of(double value) {
    if (!Double.isFinite(value)) {
      throw new ArithmeticException("Not a finite number: " + value);
    }
    if (value == 0) {
      return ZERO;
    }
    int unit = Math.getExponent(value) - 52;
    long digits = (long) Math.scalb(value, -unit);
    int zeros = Long.numberOfTrailingZeros(digits);
    return new Dyadic(BigInteger.valueOf(digits >> zeros), unit + zeros);
  }

  static Dyadic[] of(double[] values) {
    return Arrays.stream(values).mapToObj(Dyadic::of).toArray(Dyadic[]::new);
  }

  static Dyadic[] zeros(int length) {
    Dyadic[] zeros = new Dyadic[length];
    Arrays.fill(zeros, ZERO);
    return zeros;
  }

  static Dyadic dot(Dyadic[] a, Dyadic[] b) {
    Dyadic sum = ZERO;
    for (int i = 0; i < a.length; i++) {
      sum = sum.plus(a[i].times(b[i]));
    }
    return sum;
  }

  int sign() {
    return mantissa.signum();
  }

  /** Within 1 of log₂ of the absolute value, and far below any other number's for 0. */
  int magnitude() {
    return sign() == 0 ? Integer.MIN_VALUE / 4 : mantissa.bitLength() + exponent;
  }

  Dyadic negate() {
    return new Dyadic(mantissa.negate(), exponent);
  }

  Dyadic abs() {
    return sign() < 0 ? negate() : this;
  }

  Dyadic timesTwoTo(int power) {
    return new Dyadic(mantissa, exponent + power);
  }

  Dyadic plus(Dyadic other) {
    if (sign() == 0 || other.sign() == 0) {
      return sign() == 0 ? other : this;
    }
    int unit = Math.min(exponent, other.exponent);
    return new Dyadic(inUnits(unit).add(other.inUnits(unit)), unit);
  }

  Dyadic minus(Dyadic other) {
    return other.sign() == 0 ? this : plus(other.negate());
  }

  Dyadic times(Dyadic other) {
    return sign() == 0 || other.sign() == 0
        ? ZERO
        : new Dyadic(mantissa.multiply(other.mantissa), exponent + other.exponent);
  }

  Dyadic times(double factor) {
    return times(of(factor));
  }

  Dyadic over(Dyadic divisor, int bits) {
    Dyadic by = divisor.rounded(bits + 2);
    int shift = bits + 2 + by.mantissa.bitLength() - mantissa.bitLength();
    return new Dyadic(
        mantissa.shiftLeft(shift).divide(by.mantissa), exponent - shift - by.exponent);
  }

  /** The quotient, which must be dyadic. */
  Dyadic overExactly(Dyadic divisor) {
    if (sign() == 0) {
      return ZERO;
    }
    int own = mantissa.getLowestSetBit();
    int its = divisor.mantissa.getLowestSetBit();
    BigInteger[] result =
        mantissa.shiftRight(own).divideAndRemainder(divisor.mantissa.shiftRight(its));
    if (result[1].signum() != 0) {
      throw new ArithmeticException("The division leaves a remainder.");
    }
    return new Dyadic(result[0], exponent + own - divisor.exponent - its);
  }

  Dyadic sqrt(int bits) {
    int unit = Math.floorDiv(magnitude(), 2) - bits;
    return sign() == 0 ? ZERO : new Dyadic(inUnits(2 * unit).sqrt(), unit);
  }

  /** Rounded down to this many leading bits. */
  Dyadic rounded(int bits) {
    int excess = mantissa.bitLength() - bits;
    return excess <= 0 ? this : new Dyadic(mantissa.shiftRight(excess), exponent + excess);
  }

  /** How many whole units of 2^unit this holds. */
  BigInteger inUnits(int unit) {
    return mantissa.shiftLeft(exponent - unit);
  }

  double toDouble() {
    Dyadic leading = rounded(62);
    return Math.scalb((double) leading.mantissa.longValue(), leading.exponent);
  }

  @Override
  public int compareTo(Dyadic other) {
    return sign() != other.sign() ? Integer.compare(sign(), other.sign()) : minus(other).sign();
  }

  @Override
  public String toString() {
    return Double.toString(toDouble());
  }
}
