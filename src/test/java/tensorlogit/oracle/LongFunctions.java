package tensorlogit.oracle;

import java.math.BigInteger;

/** The exponential and the logarithm, each to a relative error below 1e-32. */
final class LongFunctions {
  private static final int BITS = 180;
  private static final int HALVINGS = 10;

  /** The series' argument is below 2^-11, so its last term is below 2^-160. */
  private static final int TERMS = 13;

  private static final BigInteger UNIT = BigInteger.ONE.shiftLeft(BITS);
  private static final BigInteger[] INVERSE_FACTORIALS = new BigInteger[TERMS];
  private static final BigInteger LN_2;

  static {
    INVERSE_FACTORIALS[0] = UNIT;
    for (int k = 1; k < TERMS; k++) {
      INVERSE_FACTORIALS[k] = INVERSE_FACTORIALS[k - 1].divide(BigInteger.valueOf(k));
    }
    BigInteger sum = BigInteger.ZERO;
    for (int k = 1; k < BITS; k++) {
      sum = sum.add(UNIT.shiftRight(k).divide(BigInteger.valueOf(k)));
    }
    LN_2 = sum;
  }

  private LongFunctions() {}

  /** For arguments of at most some thousands in size. */
  static Dyadic exp(Dyadic x) {
    long twos = Math.round(x.toDouble() / Math.log(2));
    BigInteger rest =
        x.inUnits(-BITS).subtract(LN_2.multiply(BigInteger.valueOf(twos))).shiftRight(HALVINGS);
    BigInteger value = INVERSE_FACTORIALS[TERMS - 1];
    for (int k = TERMS - 2; k >= 0; k--) {
      value = value.multiply(rest).shiftRight(BITS).add(INVERSE_FACTORIALS[k]);
    }
    for (int k = 0; k < HALVINGS; k++) {
      value = value.multiply(value).shiftRight(BITS);
    }
    return new Dyadic(value, Math.toIntExact(twos) - BITS);
  }

  static Dyadic log(Dyadic x) {
    Dyadic excess = x.minus(Dyadic.ONE);
    if (excess.magnitude() < -36) {
      Dyadic e = excess.rounded(BITS);
      Dyadic square = e.times(e);
      return e.minus(square.timesTwoTo(-1)).plus(square.times(e).times(1.0 / 3)).rounded(BITS);
    }
    int twos = x.magnitude();
    Dyadic guess = Dyadic.of(Math.log(x.timesTwoTo(-twos).toDouble()) + twos * Math.log(2));
    return guess.plus(log(x.rounded(BITS).times(exp(guess.negate()))));
  }
}
