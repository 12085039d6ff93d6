package tensorlogit.experiments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.DerivativeChecker;

class HardFunctionTest {

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void itsDerivativesOptimumAndGapAgreeWithItsValue(int p) {
    HardFunction f = new HardFunction(9, 6, p);
    double[] x = new SplittableRandom(p).doubles(9, -2, 2).toArray();
    assertThat(DerivativeChecker.check(f, x, 3)).isEmpty();
    assertThat(f.evaluate(f.minimizer(), 1).gradient()).containsOnly(0);
    assertThat(f.evaluate(f.minimizer(), 0).value()).isCloseTo(f.minimum(), within(1e-14));
    assertThat(f.gap(x)).isCloseTo(f.evaluate(x, 0).value() - f.minimum(), within(1e-12));
  }

  /** The least M_p is (p+1)! times the largest f(h) + h_1 on the unit sphere: climb to it. */
  @ParameterizedTest
  @CsvSource({"1, 3.9", "2, 7.7", "3, 27.9"})
  void itsLipschitzConstantIsValidAndTheAuthorsSixIsNot(int p, double atLeast) {
    HardFunction f = new HardFunction(25, 25, p);
    SplittableRandom random = new SplittableRandom(p);
    double largest = 0;
    for (int start = 0; start < 20; start++) {
      double[] h = random.doubles(25, -1, 1).toArray();
      for (int i = 0; i < 200; i++) {
        h = f.evaluate(h, 1).gradient();
        h[0] += 1;
        h = Vec.times(1 / Vec.norm(h), h);
      }
      largest = Math.max(largest, f.evaluate(h, 0).value() + h[0]);
    }
    assertThat(new double[] {2, 6, 24}[p - 1] * largest).isBetween(atLeast, f.lipschitz());
  }
}
