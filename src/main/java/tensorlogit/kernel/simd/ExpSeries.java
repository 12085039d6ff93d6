package tensorlogit.kernel.simd;

/**
 * The constants of eˣ as 2ᵏ times a Taylor series in r = x - k ln 2. The Vector API's own exp gives
 * other bits once it is compiled than before, and this does not.
 */
final class ExpSeries {
  /** Below this, eˣ is taken as 0. */
  static final double LEAST = -700;

  /** Adding this rounds to a whole k, and leaves the exponent field of 2ᵏ in the low bits. */
  static final double ROUNDER = 0x1.8p52 + 1023;

  static final double LOG2_E = 1 / StrictMath.log(2);

  /** ln 2 in two parts; the first is short enough to multiply exactly. */
  static final double LN2_HIGH = 0x1.62e42feep-1;

  static final double LN2_LOW = 0x1.a39ef35793c76p-33;

  // Cn is 1/n!.
  static final double C2 = 1 / 2.0;
  static final double C3 = 1 / 6.0;
  static final double C4 = 1 / 24.0;
  static final double C5 = 1 / 120.0;
  static final double C6 = 1 / 720.0;
  static final double C7 = 1 / 5040.0;
  static final double C8 = 1 / 40_320.0;
  static final double C9 = 1 / 362_880.0;
  static final double C10 = 1 / 3_628_800.0;
  static final double C11 = 1 / 39_916_800.0;
  static final double C12 = 1 / 479_001_600.0;
  static final double C13 = 1 / 6_227_020_800.0;

  private ExpSeries() {}
}
