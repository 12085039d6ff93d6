package tensorlogit.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.oracle.Trial.Route;

/** One test for each way in which a solver is tempted to claim what is not so. */
class FalseClaimsTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  /** A fit in which the judge finds no fault, and which has a bound. */
  private static Claims judged(SmallProblem problem, Route route) {
    Claims claims = SolverUnderTest.fit(problem, route);
    assertThat(new Judge(new Trial("chosen", problem, route)).faults(claims)).isEmpty();
    assertThat(claims.gapBound()).isPresent();
    return claims;
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e15, 1e40, 1e100})
  void aFarCellUnderARidgeHidesNothing(double gpa) {
    SmallProblem problem =
        SmallProblem.of(KnownTables.admissionsWithGpa(gpa)).penalised(1e-3, 0, false);
    Claims fit = judged(problem, Route.DEFAULT);
    assertThat(fit.objective()).isCloseTo(0.5718615067378718, within(1e-10));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCodeForMissingIsNoSeparation(boolean sparse) {
    SmallProblem problem = SmallProblem.of(KnownTables.admissionsWithGpa(999999999));
    Claims fit = judged(problem, Route.DEFAULT.withInference().stored(sparse, 2));
    assertThat(fit.status()).isEqualTo("converged");
    assertThat(800 * fit.objective()).isCloseTo(457.1364464, within(1e-6));
  }

  /**
   * Bounded softmax fits without an intercept, in which a step of 1e-90 hides a far row's rival.
   */
  @ParameterizedTest
  @ValueSource(longs = {17519, 17710})
  void aTinyStepIsNoSeparatingDirection(long seed) {
    Trial trial = Trials.of(seed);
    assertThat(judged(trial.problem(), trial.route()).status()).isEqualTo("converged");
  }

  @Test
  void timestampsSecondsApartAreTwoColumns() {
    Claims fit = judged(SmallProblem.of(KnownTables.startAndEnd()), Route.DEFAULT.withInference());
    assertThat(200 * fit.objective()).isCloseTo(109.0748034, within(1e-6));
    assertThat(fit.rank()).hasValue(3);
    assertThat(fit.coefficients()[0][1]).isCloseTo(0.0735744, within(1e-6));
  }

  /**
   * Feature 0 is {@code value} in two rows of the last class; the last feature is in all classes.
   */
  private static SmallProblem pureFeature(int classes, int features, double value) {
    double[][] rows = new double[2 + 2 * classes][features + 1];
    for (int i = 0; i < rows.length; i++) {
      rows[i][0] = i < 2 ? classes - 1 : i % classes;
      rows[i][1] = i < 2 ? value : 0;
      rows[i][features] = i >= 2 + classes ? 1 : 0;
    }
    return SmallProblem.of(rows);
  }

  @ParameterizedTest
  @CsvSource({
    "2,4100,1,tensor",
    "2,4100,-0.01,tensor",
    "3,4100,1,tensor",
    "2,4100,1,lbfgs",
    "2,2,1,lbfgs",
    "3,2,-5,lbfgs"
  })
  void aFeatureOfOneClassIsNamedAtAnyWidth(int classes, int features, double value, String method) {
    Claims fit =
        SolverUnderTest.fit(
            pureFeature(classes, features, value), Route.DEFAULT.by(method).stored(true, 1));
    assertThat(fit.status()).isEqualTo("separated");
    assertThat(fit.separatedFeatures()).containsExactly(0);
    assertThat(fit.separatedRows()).isEqualTo(2);
    assertThat(fit.objective())
        .isCloseTo(Math.log(classes) * classes / (classes + 1), within(1e-9));
  }

  @Test
  void aPenaltyOrABoundHoldsAFeatureOfOneClass() {
    SmallProblem problem = pureFeature(2, 4100, 1);
    Route route = Route.DEFAULT.stored(true, 1);
    assertThat(SolverUnderTest.fit(problem.penalised(1e-3, 0, true), route).status())
        .isEqualTo("converged");
    double[][] lower = new double[1][4101];
    double[][] upper = new double[1][4101];
    Arrays.fill(lower[0], -NONE);
    Arrays.fill(upper[0], NONE);
    lower[0][0] = -2;
    assertThat(SolverUnderTest.fit(problem.bounded(lower, upper), route).status())
        .isEqualTo("separated");
    upper[0][0] = 2;
    Claims held = SolverUnderTest.fit(problem.bounded(lower, upper), route);
    assertThat(held.status()).isEqualTo("converged");
    assertThat(held.coefficients()[0][0]).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tensor", "newton", "lbfgs"})
  void theOrderAndTheTensorStepsAreThoseThatRan(String method) {
    // The first is at its optimum from the start.
    List<SmallProblem> problems =
        List.of(
            SmallProblem.of(new double[][] {{0, 0}, {1, 0}, {0, 1}, {1, 1}}),
            SmallProblem.of(KnownTables.twoGroups()),
            SmallProblem.of(KnownTables.twoGroups()).penalised(0.01, 1, true),
            pureFeature(3, 4100, 1).penalised(0.01, 0, true));
    for (SmallProblem problem : method.equals("newton") ? problems.subList(0, 3) : problems) {
      List<String> passes = new ArrayList<>();
      Claims fit =
          SolverUnderTest.fit(problem, Route.DEFAULT.by(method).stored(true, 1), passes::add);
      int third = (int) passes.stream().filter(pass -> pass.contains("third")).count();
      assertThat(fit.order() == 3)
          .as("order %s after %s", fit.order(), passes)
          .isEqualTo(third > 0);
      assertThat(fit.tensorSteps())
          .as("tensor steps after %s", passes)
          .isBetween(Math.min(1, third), third);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "3,0.5,2,0,true",
    "3,-2,-0.25,0.1,true",
    "0,1,2,0.1,true",
    "1,0.5,2,0,false",
    "3,-1,1,0,true"
  })
  void aConstantFeatureRespectsItsBounds(
      double value, double least, double greatest, double regParam, boolean intercept) {
    for (int classes = 2; classes <= 3; classes++) {
      double[][] rows = new double[18][];
      for (int i = 0; i < rows.length; i++) {
        rows[i] = new double[] {i % classes, i % 5, value};
      }
      SmallProblem free = SmallProblem.of(rows).penalised(regParam, 0, false);
      double[][] lower = new double[free.sets()][];
      double[][] upper = new double[free.sets()][];
      Arrays.setAll(lower, set -> new double[] {-NONE, set == 0 ? least : -NONE, -NONE});
      Arrays.setAll(upper, set -> new double[] {NONE, set == 0 ? greatest : NONE, NONE});
      SmallProblem problem = (intercept ? free : free.withoutIntercept()).bounded(lower, upper);
      assertThat(judged(problem, Route.DEFAULT).coefficients()[0][1])
          .isEqualTo(Math.max(least, Math.min(greatest, 0)));
    }
  }

  @Test
  void firthFindsTheBetterOfTwoMinima() {
    double[] x = {1, 1, 2, 2, 3, 3, 5, 7, 7, 9, 12, 23, 33, 154};
    double[][] rows =
        Arrays.stream(x).mapToObj(v -> new double[] {v > 8 ? 1 : 0, v}).toArray(double[][]::new);
    Claims fit = SolverUnderTest.fit(SmallProblem.of(rows), Route.DEFAULT.withFirth());
    assertThat(fit.coefficients()[0])
        .containsExactly(new double[] {0.5627741, -4.871475}, within(1e-5));
    assertThat(fit.gapBound()).isEmpty();
  }

  /** The summed loss less half of ln det H, for a label and one feature. */
  private static double firthObjective(double[][] rows, double slope, double intercept) {
    double loss = 0;
    double[] moments = new double[3];
    for (double[] row : rows) {
      double margin = intercept + slope * row[1];
      double odds = Math.exp(-Math.abs(margin));
      loss += Math.log1p(odds) + Math.max(0, row[0] == 1 ? -margin : margin);
      double curvature = odds / ((1 + odds) * (1 + odds));
      moments[0] += curvature;
      moments[1] += curvature * row[1];
      moments[2] += curvature * row[1] * row[1];
    }
    double determinant = moments[0] * moments[2] - moments[1] * moments[1];
    return determinant > 0 ? loss - Math.log(determinant) / 2 : NONE;
  }

  @Test
  void noPointOfAGridBeatsFirthOnLongTails() {
    List<Integer> beaten = new ArrayList<>();
    for (int seed = 0; seed < 50; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      double[][] rows = new double[random.nextInt(12, 40)][];
      for (int i = 0; i < rows.length; i++) {
        double x = Math.ceil(Math.exp(1.5 + 1.7 * random.nextGaussian()));
        rows[i] =
            new double[] {
              i < 2 ? i : random.nextDouble() * (1 + Math.exp(3 - 0.4 * x)) < 1 ? 1 : 0, x
            };
      }
      double least = NONE;
      for (int s = -60; s <= 12; s++) {
        for (int b = -40; b <= 8; b++) {
          least = Math.min(least, firthObjective(rows, Math.exp(s / 8.0), b / 4.0));
        }
      }
      double[] fit =
          SolverUnderTest.fit(SmallProblem.of(rows), Route.DEFAULT.withFirth()).coefficients()[0];
      if (!(firthObjective(rows, fit[0], fit[1]) <= least + 1e-9)) {
        beaten.add(seed);
      }
    }
    assertThat(beaten).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aWeakLassoConvergesWithAClassOfOneRow(int partitions) {
    SmallProblem problem = SmallProblem.of(KnownTables.oneRowClass()).penalised(1e-6, 1, false);
    Claims fit = SolverUnderTest.fit(problem, Route.DEFAULT.stored(false, partitions));
    assertThat(fit.status()).isEqualTo("converged");
    assertThat(fit.objective()).isLessThanOrEqualTo(0.00051603729);
    assertThat(fit.gapBound().orElseThrow()).isLessThan(1e-9 * fit.objective());
  }

  @ParameterizedTest
  @CsvSource({"0,1e-5", "1,1e-6", "2,1e-6", "3,1e-7", "4,1e-8"})
  void aWeakLassoReachesTheOptimumWithARareClass(int seed, double regParam) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] rows = new double[24][];
    for (int i = 0; i < rows.length; i++) {
      rows[i] =
          IntStream.rangeClosed(0, 10)
              .mapToDouble(j -> random.nextGaussian() * Math.pow(10, j % 3 - 1))
              .toArray();
      rows[i][0] = i == 0 ? 2 : i % 2;
    }
    assertThat(judged(SmallProblem.of(rows).penalised(regParam, 1, false), Route.DEFAULT).status())
        .isEqualTo("converged");
  }
}
