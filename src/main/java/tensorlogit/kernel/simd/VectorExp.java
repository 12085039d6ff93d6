package tensorlogit.kernel.simd;

import static tensorlogit.kernel.simd.VectorKernel.LANES;
import static tensorlogit.kernel.simd.VectorKernel.SPECIES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/**
 * eˣ as 2ᵏ times a Taylor series in r = x - k ln 2. The Vector API's own exp gives other bits once
 * it is compiled than before, and this does not.
 */
final class VectorExp {
  /** Adding this rounds to a whole k, and leaves the exponent field of 2ᵏ in the low bits. */
  private static final double ROUNDER = 0x1.8p52 + 1023;

  private static final double LOG2_E = 1 / StrictMath.log(2);

  /** ln 2 in two parts; the first is short enough to multiply exactly. */
  private static final double LN2_HIGH = 0x1.62e42feep-1;

  private static final double LN2_LOW = 0x1.a39ef35793c76p-33;

  private VectorExp() {}

  /** Replaces the first {@code vectors} whole vectors of x, where x ≤ 0. Below -700, eˣ is 0. */
  static void apply(double[] x, int vectors) {
    for (int v = 0; v < vectors; v++) {
      DoubleVector value = DoubleVector.fromArray(SPECIES, x, v * LANES);
      DoubleVector rounded = value.fma(LOG2_E, ROUNDER);
      DoubleVector k = rounded.sub(ROUNDER);
      DoubleVector r = value.sub(k.mul(LN2_HIGH)).sub(k.mul(LN2_LOW));
      DoubleVector square = r.mul(r);
      // Two terms a step halve the chain of operations that wait for each other.
      DoubleVector series =
          r.fma(1 / 6_227_020_800.0, 1 / 479_001_600.0)
              .fma(square, r.fma(1 / 39_916_800.0, 1 / 3_628_800.0))
              .fma(square, r.fma(1 / 362_880.0, 1 / 40_320.0))
              .fma(square, r.fma(1 / 5040.0, 1 / 720.0))
              .fma(square, r.fma(1 / 120.0, 1 / 24.0))
              .fma(square, r.fma(1 / 6.0, 1 / 2.0))
              .fma(square, r);
      DoubleVector power =
          rounded.reinterpretAsLongs().lanewise(VectorOperators.LSHL, 52).reinterpretAsDoubles();
      series.fma(power, power).blend(0, value.lt(-700)).intoArray(x, v * LANES);
    }
  }
}
