package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Status;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.Rows;

/** Small inputs of the kinds that trip logistic solvers, each with an answer known exactly. */
class HardCasesTest {
  private static final double LN3 = Math.log(3);

  /** Odds of 1 to 3 at x = 0, and of 3 to 1 at x = 1. */
  private static final Rows BASE =
      Rows.of(new double[][] {{1, 0}, {0, 0}, {0, 0}, {0, 0}, {1, 1}, {1, 1}, {1, 1}, {0, 1}});

  private static double error(Solution solution, int column) {
    return Math.sqrt(solution.covariance().orElseThrow().between(0, column, 0, column));
  }

  @Test
  void theBaseCaseHasItsClosedForm() {
    Solution fit = InMemory.fit(BASE);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.coefficients()[0]).containsExactly(new double[] {2 * LN3, -LN3}, within(1e-8));
    assertThat(error(fit, 0)).isCloseTo(Math.sqrt(8.0 / 3), within(1e-8));
    assertThat(error(fit, 1)).isCloseTo(Math.sqrt(4.0 / 3), within(1e-8));
  }

  @ParameterizedTest
  @CsvSource({"1000, 0.001", "0, 1e-6", "0, 1e9", "1.7e12, 1", "0, 1e-90", "-3e90, 1e90"})
  void scaleAndOffsetChangeNoProbability(double offset, double scale) {
    Solution fit = InMemory.fit(BASE.mapFeatures(x -> new double[] {offset + scale * x[0]}));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.coefficients()[0][0]).isCloseTo(2 * LN3 / scale, withinPercentage(1e-6));
    assertThat(fit.coefficients()[0][1])
        .isCloseTo(-LN3 - 2 * LN3 * offset / scale, withinPercentage(1e-6));
    assertThat(fit.objective()).isCloseTo(InMemory.fit(BASE).objective(), within(1e-13));
    assertThat(error(fit, 0)).isCloseTo(Math.sqrt(8.0 / 3) / scale, withinPercentage(1e-6));
    assertThat(fit.gapBound().orElseThrow()).isLessThan(1e-12);
  }

  @Test
  void aConstantColumnGetsExactlyZero() {
    Solution fit = InMemory.fit(BASE.withFeature(e -> 3).weighted(0.7, 0.4, 0.5, 0.4));
    assertThat(fit.coefficients()[0][1]).isZero();
    assertThat(fit.coefficients()[0][2]).isCloseTo(Math.log(0.7 / 1.3), within(1e-8));
    assertThat(error(fit, 1)).isNaN();
  }

  @Test
  void aRepeatedFeatureSharesItsSlopeAndIsNamed() {
    Solution fit = InMemory.fit(BASE.withFeature(e -> e.features().apply(0)));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.coefficients()[0]).containsExactly(new double[] {LN3, LN3, -LN3}, within(1e-8));
    assertThat(fit.findings().collinearFeatures()).containsExactly(List.of(0, 1));
    assertThat(error(fit, 0)).isNaN();
    assertThat(error(fit, 2)).isCloseTo(Math.sqrt(4.0 / 3), within(1e-8));
    assertThat(fit.likelihood().rank()).hasValue(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void leastNormIsInStandardDeviations(boolean intercept) {
    Rows rows =
        Rows.random(new Random(3), 200, 2, 2, 0)
            .withFeature(e -> 10 * e.features().apply(0) + e.features().apply(1));
    double[] b =
        InMemory.fit(rows, new ModelSpec(2, false, intercept, true, 0, 0, null), InMemory.DEFAULT)
            .coefficients()[0];
    // A vanishing ridge tends to the same solution.
    double[] ridge =
        InMemory.fit(
                rows, new ModelSpec(2, false, intercept, true, 1e-8, 0, null), InMemory.DEFAULT)
            .coefficients()[0];
    assertThat(b).containsExactly(ridge, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 1e6})
  void equalWeightsAreNoWeights(double weight) {
    ModelSpec model = ModelSpec.binomial(0.1);
    assertThat(InMemory.fit(BASE.weighted(weight), model, InMemory.DEFAULT).coefficients()[0])
        .containsExactly(
            InMemory.fit(BASE, model, InMemory.DEFAULT).coefficients()[0], within(1e-10));
  }

  @Test
  void aDummyThatSeparatesTwoRowsLeavesTheRestAlone() {
    Solution fit =
        InMemory.fit(BASE.withFeature(e -> 0).plus(Rows.of(new double[][] {{1, 0, 1}, {1, 1, 1}})));
    assertThat(fit.status()).isEqualTo(Status.SEPARATED);
    assertThat(fit.findings().separatedFeatures()).containsExactly(1);
    assertThat(fit.findings().separatedRows()).isEqualTo(2);
    assertThat(fit.coefficients()[0][0]).isCloseTo(2 * LN3, within(1e-8));
    assertThat(fit.coefficients()[0][1]).isBetween(20.0, 50.0);
    assertThat(fit.coefficients()[0][2]).isCloseTo(-LN3, within(1e-8));
    assertThat(error(fit, 0)).isCloseTo(Math.sqrt(8.0 / 3), within(1e-8));
    assertThat(error(fit, 1)).isNaN();
    assertThat(error(fit, 2)).isCloseTo(Math.sqrt(4.0 / 3), within(1e-8));
  }

  @Test
  void completeSeparationGivesFiniteCoefficientsUntilAPenaltyEndsIt() {
    Rows rows = Rows.of(new double[][] {{0, -2}, {0, -1}, {1, 1}, {1, 2}});
    Solution fit = InMemory.fit(rows);
    assertThat(fit.status()).isEqualTo(Status.SEPARATED);
    assertThat(fit.findings().completeSeparation()).isTrue();
    assertThat(fit.coefficients()[0][0]).isBetween(10.0, 100.0);
    assertThat(InMemory.fit(rows, ModelSpec.binomial(1e-6), InMemory.DEFAULT).status())
        .isEqualTo(Status.CONVERGED);
  }

  @Test
  void tiesOnTheBoundaryAreQuasiSeparation() {
    Solution fit = InMemory.fit(Rows.of(new double[][] {{0, -1}, {0, 0}, {1, 0}, {1, 1}}));
    assertThat(fit.status()).isEqualTo(Status.SEPARATED);
    assertThat(fit.findings().separatedRows()).isEqualTo(2);
    assertThat(fit.objective()).isCloseTo(Math.log(2) / 2, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"tensor, 3", "tensor, 2", "newton, 2"})
  void convergesWhereUndampedNewtonDiverges(String method, int order) {
    Rows rows =
        Rows.of(new double[][] {{0, 0}, {1, 0}, {0, 0.001}, {0, 100}, {0, -1}, {1, -1}})
            .weighted(50, 1, 50, 1, 5, 10);
    Solution fit = InMemory.fit(rows, ModelSpec.binomial(0), SolverSpec.of(method, order));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.coefficients()[0])
        .containsExactly(new double[] {-5.2963455, -4.6030502}, within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void oneLabelGivesAnInfiniteInterceptOfTheRightSign(int label) {
    Solution fit =
        InMemory.fit(BASE.mapLabels(y -> label), ModelSpec.binomial(0), InMemory.DEFAULT);
    assertThat(fit.coefficients()[0]).containsExactly(0, (label - 0.5) * Double.POSITIVE_INFINITY);
  }

  @Test
  void runningOutOfIterationsIsSaid() {
    Solution fit =
        InMemory.fit(BASE, ModelSpec.binomial(0), InMemory.solver("tensor", 1, 1e-14, true, false));
    assertThat(fit.status()).isEqualTo(Status.ITERATION_LIMIT);
    assertThat(fit.last().iteration()).isEqualTo(1);
    assertThat(fit.covariance()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"tensor", "newton", "lbfgs"})
  void aToleranceOfZeroEndsAtRounding(String method) {
    Rows rows = Rows.random(new Random(5), 300, 6, 3, 0);
    Solution fit =
        InMemory.fit(
            rows, InMemory.model(rows, 0.01, 0.3), InMemory.solver(method, 500, 0, false, false));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.gapBound().orElseThrow()).isLessThan(1e-12);
  }
}
