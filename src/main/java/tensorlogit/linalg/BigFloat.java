package tensorlogit.linalg;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The number mantissa · 2^exponent. Sums and products are exact, and every double is one. {@code
 * BigDecimal} would spend up to 750 digits on a double, and a division on every rounding.
 */
public final class BigFloat implements Serializable, Comparable<BigFloat> {
  private static final long serialVersionUID = 1;
  public static final BigFloat ZERO = new BigFloat(BigInteger.ZERO, 0);
  public static final BigFloat ONE = new BigFloat(BigInteger.ONE, 0);

  /** Odd, or zero. */
  private final BigInteger mantissa;

  private final int exponent;

  private BigFloat(BigInteger mantissa, int exponent) {
    this.mantissa = mantissa;
    this.exponent = exponent;
  }

  public static BigFloat of(BigInteger mantissa, int exponent) {
    int zeros = mantissa.getLowestSetBit();
    return zeros < 0 ? ZERO : new BigFloat(mantissa.shiftRight(zeros), exponent + zeros);
  }

  /** The value must be finite. */
  public static BigFloat of(double value) {
    int exponent = Math.getExponent(value) - 52;
    return of(BigInteger.valueOf((long) Math.scalb(value, -exponent)), exponent);
  }

  public static BigFloat[] of(double[] values) {
    return Arrays.stream(values).mapToObj(BigFloat::of).toArray(BigFloat[]::new);
  }

  public static BigFloat[] zeros(int count) {
    return of(new double[count]);
  }

  public static double[] toDoubles(BigFloat[] values) {
    return Arrays.stream(values).mapToDouble(BigFloat::toDouble).toArray();
  }

  public static BigFloat dot(BigFloat[] a, BigFloat[] b) {
    BigFloat sum = ZERO;
    for (int i = 0; i < a.length; i++) {
      sum = sum.plus(a[i].times(b[i]));
    }
    return sum;
  }

  /** a + t b. */
  public static BigFloat[] plus(BigFloat[] a, BigFloat t, BigFloat[] b) {
    return IntStream.range(0, a.length)
        .mapToObj(i -> a[i].plus(t.times(b[i])))
        .toArray(BigFloat[]::new);
  }

  public BigFloat plus(BigFloat other) {
    if (signum() == 0 || other.signum() == 0) {
      return signum() == 0 ? other : this;
    }
    int lowest = Math.min(exponent, other.exponent);
    return of(inUnitsOf(lowest).add(other.inUnitsOf(lowest)), lowest);
  }

  public BigFloat minus(BigFloat other) {
    return plus(other.negate());
  }

  public BigFloat negate() {
    return new BigFloat(mantissa.negate(), exponent);
  }

  public BigFloat times(BigFloat other) {
    return signum() == 0 || other.signum() == 0
        ? ZERO
        : new BigFloat(mantissa.multiply(other.mantissa), exponent + other.exponent);
  }

  public BigFloat times(double factor) {
    return times(of(factor));
  }

  /** The quotient, to at least so many bits. */
  public BigFloat over(BigFloat divisor, int bits) {
    int shift = bits + 1 + divisor.mantissa.bitLength() - mantissa.bitLength();
    return of(
        mantissa.shiftLeft(shift).divide(divisor.mantissa), exponent - shift - divisor.exponent);
  }

  /** This times 2^power. */
  public BigFloat scaled(int power) {
    return of(mantissa, exponent + power);
  }

  public BigFloat rounded(int bits) {
    int lowest = highestBit() - bits;
    return lowest <= exponent
        ? this
        : of(inUnitsOf(lowest - 1).add(BigInteger.ONE).shiftRight(1), lowest);
  }

  /** The floor of this over 2^power. */
  BigInteger inUnitsOf(int power) {
    return mantissa.shiftLeft(exponent - power);
  }

  public int signum() {
    return mantissa.signum();
  }

  /** The magnitude is at most 2 to this power, and at least half of that. */
  public int highestBit() {
    return exponent + mantissa.bitLength();
  }

  public int lowestBit() {
    return exponent;
  }

  public double toDouble() {
    BigFloat near = rounded(53);
    return Math.scalb(near.mantissa.doubleValue(), near.exponent);
  }

  @Override
  public int compareTo(BigFloat other) {
    return minus(other).signum();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof BigFloat number && compareTo(number) == 0;
  }

  @Override
  public int hashCode() {
    return 31 * mantissa.hashCode() + exponent;
  }
}
