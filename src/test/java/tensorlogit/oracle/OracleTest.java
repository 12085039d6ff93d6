package tensorlogit.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.oracle.Judge.Fault;
import tensorlogit.oracle.Oracle.Truth;
import tensorlogit.testing.ReferenceProblem;

/** The oracle against closed forms, R and NumPy, and the judge against claims that are forged. */
class OracleTest {
  private static final double LN_3 = Math.log(3);
  private static final double NONE = Double.POSITIVE_INFINITY;
  private static final double TWO_GROUPS_LOSS = Math.log(4) - 0.75 * LN_3;

  private static Truth solve(SmallProblem problem) {
    return Oracle.solve(problem).orElseThrow();
  }

  private static SmallProblem twoGroups(UnaryOperator<double[]> change, double[]... more) {
    return SmallProblem.of(
        Stream.concat(Arrays.stream(KnownTables.twoGroups()).map(change), Arrays.stream(more))
            .toArray(double[][]::new));
  }

  private static SmallProblem twoGroups(double[]... more) {
    return twoGroups(row -> row, more);
  }

  private static void assertDigits(Dyadic actual, String digits) {
    BigDecimal scaled = new BigDecimal(digits).multiply(BigDecimal.valueOf(2).pow(200));
    assertThat(actual.minus(new Dyadic(scaled.toBigInteger(), -200)).toDouble())
        .isCloseTo(0, within(1e-35));
  }

  @Test
  void theFunctionsHaveTheirDigits() {
    assertDigits(LongFunctions.exp(Dyadic.ONE), "2.7182818284590452353602874713526624977572");
    assertDigits(LongFunctions.log(Dyadic.of(10)), "2.3025850929940456840179914546843642076011");
    assertDigits(Dyadic.of(2).sqrt(130), "1.4142135623730950488016887242096980785697");
    assertDigits(LongFunctions.log(LongFunctions.exp(Dyadic.of(-750))), "-750");
    assertThat(LongFunctions.log(Dyadic.ONE.plus(Dyadic.of(1e-200))).toDouble()).isEqualTo(1e-200);
    for (double value : new double[] {Double.MIN_VALUE, -0.1, 1e100, -Double.MAX_VALUE}) {
      assertThat(Dyadic.of(value).toDouble()).isEqualTo(value);
    }
  }

  @Test
  void meetsAClosedFormTo22Digits() {
    Truth truth = solve(twoGroups());
    Dyadic exact =
        LongFunctions.log(Dyadic.of(4)).times(8).minus(LongFunctions.log(Dyadic.of(3)).times(6));
    assertThat(truth.lower().minus(exact).toDouble()).isBetween(-1e-21, 1e-30);
    assertThat(truth.upper().minus(exact).toDouble()).isBetween(-1e-30, 1e-21);
    assertThat(truth.coefficients()[0])
        .containsExactly(new double[] {2 * LN_3, -LN_3}, within(1e-10));
    assertThat(truth.standardError(0)).isCloseTo(Math.sqrt(8.0 / 3), within(1e-10));
    assertThat(solve(twoGroups().withoutIntercept()).coefficients()[0])
        .containsExactly(new double[] {LN_3, 0}, within(1e-10));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e30, 1e60, 1e100})
  void aFarRowIsFreeOnItsOwnSideAndAWallOnTheOther(double far) {
    Truth free = solve(twoGroups(new double[] {1, far}));
    assertThat(free.isSeparated()).isFalse();
    assertThat(free.deviance()).isCloseTo(16 * TWO_GROUPS_LOSS, within(1e-13));
    Truth walled = solve(twoGroups(new double[] {0, far}));
    assertThat(walled.isSeparated()).isFalse();
    assertThat(walled.deviance()).isCloseTo(16 * Math.log(2), within(1e-13));
  }

  @Test
  void agreesWithROnAdmissions() {
    Truth truth =
        solve(
            SmallProblem.of(
                Arrays.stream(KnownTables.admissions())
                    .map(
                        r ->
                            new double[] {
                              r[0],
                              r[1],
                              r[2],
                              r[3] == 2 ? 1 : 0,
                              r[3] == 3 ? 1 : 0,
                              r[3] == 4 ? 1 : 0
                            })
                    .toArray(double[][]::new)));
    assertThat(truth.deviance()).isCloseTo(458.5174925, within(1e-7));
    assertThat(truth.coefficients()[0][1]).isCloseTo(0.8040375493, within(1e-8));
  }

  @Test
  void agreesWithOthersOnFarCells() {
    SmallProblem ridge =
        SmallProblem.of(KnownTables.admissionsWithGpa(1e15)).penalised(1e-3, 0, false);
    assertThat(solve(ridge).objective()).isCloseTo(0.5718615067378718, within(1e-15));
    Truth plain = solve(SmallProblem.of(KnownTables.admissionsWithGpa(999999999)));
    assertThat(plain.isSeparated()).isFalse();
    assertThat(plain.deviance()).isCloseTo(457.1364464, within(1e-7));
  }

  @Test
  void agreesWithROnTimestamps() {
    SmallProblem problem = SmallProblem.of(KnownTables.startAndEnd());
    Truth truth = solve(problem);
    assertThat(truth.deviance()).isCloseTo(109.0748034, within(1e-6));
    assertThat(truth.coefficients()[0][1]).isCloseTo(0.0735744, within(1e-7));
    assertThat(truth.standardError(1)).isCloseTo(0.0160928, within(1e-6));
    assertThat(new ColumnRanks(problem).keptByR()).hasSize(3);
  }

  @Test
  void agreesWithROnThreeClasses() {
    double[][] b = solve(SmallProblem.of(KnownTables.threeClasses())).coefficients();
    assertThat(Math.exp(b[1][0] - b[0][0])).isCloseTo(1.9942375, within(1e-6));
    assertThat(Math.exp(b[1][1] - b[0][1])).isCloseTo(1.6556885, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"heart", "heart-lasso"})
  void agreesWithNumPy(String name) {
    ReferenceProblem reference = ReferenceProblem.named(name);
    SmallProblem problem =
        SmallProblem.of(
                reference.rows().examples().stream()
                    .map(
                        e ->
                            DoubleStream.concat(
                                    DoubleStream.of(e.label()),
                                    Arrays.stream(e.features().toArray()))
                                .toArray())
                    .toArray(double[][]::new))
            .penalised(
                reference.entry().get("regParam").asDouble(),
                reference.entry().path("elasticNetParam").asDouble(0),
                true);
    assertThat(solve(problem).objective()).isCloseTo(reference.objective(), within(1e-12));
  }

  @Test
  void weighsRowsWhereUndampedNewtonDiverges() {
    SmallProblem problem =
        SmallProblem.of(
                new double[][] {{0, 0}, {1, 0}, {0, 0.001}, {0, 100}, {0, -1}, {1, -1}, {1, 7}})
            .weighted(50, 1, 50, 1, 5, 10, 0);
    assertThat(solve(problem).coefficients()[0])
        .containsExactly(new double[] {-5.2963455, -4.6030502}, within(1e-7));
  }

  @Test
  void findsThePublishedSeparation() {
    double[][] rows = KnownTables.endometrial();
    Truth truth = solve(SmallProblem.of(rows));
    assertThat(truth.separation().rows())
        .hasSize(13)
        .containsExactlyElementsOf(
            IntStream.range(0, rows.length).filter(i -> rows[i][1] == 1).boxed().toList());
    assertThat(Arrays.copyOfRange(truth.coefficients()[0], 1, 4))
        .containsExactly(new double[] {-0.0421834, -2.9026056, 4.3045178}, within(1e-7));
  }

  @Test
  void aPenaltyOrABoundHoldsASeparatingDirection() {
    SmallProblem problem = SmallProblem.of(new double[][] {{0, -2}, {0, -1}, {1, 1}, {1, 2}});
    assertThat(solve(problem).separation().isComplete()).isTrue();
    assertThat(solve(problem).objective()).isZero();
    assertThat(solve(problem.penalised(1e-9, 1, true)).isSeparated()).isFalse();
    assertThat(
            solve(problem.bounded(new double[][] {{0, -NONE}}, new double[][] {{NONE, NONE}}))
                .isSeparated())
        .isTrue();
    Truth held =
        solve(problem.bounded(new double[][] {{-NONE, -NONE}}, new double[][] {{1, NONE}}));
    assertThat(held.isSeparated()).isFalse();
    assertThat(held.objective())
        .isCloseTo((Math.log1p(Math.exp(-1)) + Math.log1p(Math.exp(-2))) / 2, within(1e-15));
  }

  @Test
  void oneUnitInTheLastPlaceDecidesSeparation() {
    for (int shift = -1; shift <= 1; shift++) {
      double x = 1.5 + shift * Math.ulp(1.5);
      Truth truth = solve(SmallProblem.of(new double[][] {{0, 0}, {0, 1.5}, {1, x}, {1, 3}}));
      assertThat(truth.separation().rows()).hasSize(2 + 2 * shift);
    }
  }

  @Test
  void aClassWithoutRowsIsSeparatedOnlyWithoutItsIntercept() {
    SmallProblem problem = twoGroups(row -> new double[] {2 * row[0], row[1]});
    assertThat(solve(problem).isSeparated()).isFalse();
    assertThat(solve(problem).objective()).isCloseTo(TWO_GROUPS_LOSS, within(1e-15));
    assertThat(solve(problem.withoutIntercept()).separation().rows()).containsExactly(4, 5, 6, 7);
  }

  @Test
  void aConstantFeatureTakesTheValueOfItsBoundsNearestZero() {
    SmallProblem problem = twoGroups(row -> new double[] {row[0], row[1], 3});
    assertThat(solve(problem.withoutIntercept()).coefficients()[0][1]).isZero();
    Truth truth =
        solve(
            problem.bounded(
                new double[][] {{-NONE, 0.5, -NONE}}, new double[][] {{NONE, 2, NONE}}));
    assertThat(truth.coefficients()[0])
        .containsExactly(new double[] {2 * LN_3, 0.5, -LN_3 - 1.5}, within(1e-10));
  }

  @Test
  void tellsTheThreeKindsOfDependenceApart() {
    for (double remainder : new double[] {1e-9, 1e-13, 0}) {
      double[][] rows = new double[20][];
      Arrays.setAll(
          rows,
          i ->
              new double[] {
                i % 2, i * 0.1, i * i * 0.01, i * 0.1 + i * i * 0.01 + remainder * (i % 3)
              });
      ColumnRanks ranks = new ColumnRanks(SmallProblem.of(rows));
      assertThat(ranks.keptExactly()).containsExactly(3, 0, 1, 2);
      assertThat(ranks.keptByR())
          .isEqualTo(remainder > 1e-11 ? List.of(3, 0, 1, 2) : List.of(3, 0, 1));
      assertThat(ranks.dependentUpToRounding()).isEqualTo(remainder > 0 ? Set.of() : Set.of(2));
    }
    assertThat(
            new ColumnRanks(twoGroups(row -> new double[] {row[0], row[1], 1 - row[1]}))
                .keptExactly())
        .containsExactly(2, 0);
  }

  @Test
  void probabilitiesThatLeaveAnySlopeProveNothing() {
    PreciseObjective f = new PreciseObjective(twoGroups(), Set.of());
    Dyadic[][] alpha = new Dyadic[8][];
    Arrays.setAll(alpha, i -> Dyadic.of(i < 4 ? new double[] {3, 1} : new double[] {1, 3}));
    assertThat(f.mean(WeakDuality.lowerBound(f, alpha, Dyadic.of(4), 200).orElseThrow()))
        .isCloseTo(TWO_GROUPS_LOSS, within(1e-15));
    alpha[0] =
        new Dyadic[] {alpha[0][0].plus(Dyadic.of(1e-300)), alpha[0][1].minus(Dyadic.of(1e-300))};
    assertThat(WeakDuality.lowerBound(f, alpha, Dyadic.of(4), 200)).isEmpty();
  }

  private static Set<Fault> faults(
      SmallProblem problem, String status, double slope, double bound, int rank) {
    double objective =
        (4 * TWO_GROUPS_LOSS
                + 3 * Math.log1p(Math.exp(LN_3 - slope))
                + Math.log1p(Math.exp(slope - LN_3)))
            / 8;
    Claims claims =
        new Claims(
            status,
            new double[][] {{slope, -LN_3}},
            objective,
            OptionalDouble.of(bound),
            0,
            false,
            false,
            List.of(),
            List.of(),
            OptionalInt.of(rank),
            3,
            0,
            List.of());
    return new Judge(new Trial("forged", problem, Trial.Route.DEFAULT)).faults(claims).keySet();
  }

  @Test
  void theJudgeCatchesForgedClaims() {
    // An error e in the slope costs 3 e² / 64.
    double best = 2 * LN_3;
    assertThat(faults(twoGroups(), "converged", best + 1e-7, 4.7e-16, 2)).isEmpty();
    assertThat(faults(twoGroups(), "converged", best + 1e-7, 4.6e-16, 2))
        .containsExactly(Fault.BOUND_BELOW_GAP);
    assertThat(faults(twoGroups(), "converged", best + 1e-4, 1, 2))
        .containsExactly(Fault.CONVERGED_SHORT);
    assertThat(faults(twoGroups(), "separated", best, 1, 2))
        .containsExactly(Fault.FALSE_SEPARATION);
    assertThat(faults(twoGroups(), "stalled", best, 1, 2)).containsExactly(Fault.GAVE_UP);
    assertThat(faults(twoGroups(), "converged", best, 1, 1)).containsExactly(Fault.WRONG_RANK);
    assertThat(faults(twoGroups().weighted(2, 1, 1, 1, 1, 1, 1, 1), "stalled", best, 1, 2))
        .contains(Fault.WRONG_OBJECTIVE);
    assertThat(faults(SmallProblem.of(new double[][] {{0, 0}, {1, 1}}), "converged", best, 1, 2))
        .contains(Fault.MISSED_SEPARATION);
  }
}
