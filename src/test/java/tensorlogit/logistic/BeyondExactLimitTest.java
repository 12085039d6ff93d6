package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import tensorlogit.logistic.exact.ExactFit;
import tensorlogit.optimize.Status;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.Rows;

/**
 * Above the limit of exact arithmetic, dirty data must end in an admission and never in a claim.
 */
class BeyondExactLimitTest {
  private static final Rows CLEAN =
      Rows.random(new Random(1), 6000, ExactFit.MOST_COEFFICIENTS + 20, 2, 0.95);

  private static void assertAdmits(Solution fit) {
    assertThat(fit.status().stoppedShort()).isTrue();
    assertThat(fit.findings().separatedRows()).isZero();
    assertThat(fit.findings().collinearFeatures()).isEmpty();
    assertThat(fit.covariance()).isEmpty();
  }

  @Test
  void cleanDataIsProvedInDoublesWithItsDependencies() {
    Solution fit =
        InMemory.fit(CLEAN.withFeature(e -> e.features().apply(0) - 2 * e.features().apply(1)));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.gapBound().orElseThrow()).isLessThan(1e-10 * fit.objective());
    assertThat(fit.findings().collinearFeatures()).containsExactly(List.of(0, 1, CLEAN.features()));
  }

  @Test
  void timestampsAreNotCalledCollinear() {
    Random random = new Random(2);
    Rows rows = CLEAN.withFeature(e -> 1.66e9 + random.nextInt(30_000_000));
    assertAdmits(
        InMemory.fit(
            rows.withFeature(
                e -> e.features().apply(CLEAN.features()) + random.nextInt(9) + 3 * e.label())));
  }

  @Test
  void aFarCellIsNoSeparationAndNoOptimum() {
    Random random = new Random(3);
    Rows rows = CLEAN.withFeature(e -> e.label() + random.nextGaussian());
    double[] far = new double[rows.features() + 1];
    far[0] = 1;
    far[rows.features()] = 1e15;
    assertAdmits(InMemory.fit(rows.plus(Rows.of(far))));
  }
}
