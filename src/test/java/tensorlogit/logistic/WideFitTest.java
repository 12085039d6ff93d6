package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.benchmark.WideRows;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.logistic.wide.WideCosts;
import tensorlogit.optimize.Status;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.RandomProblem;
import tensorlogit.testing.Rows;
import tensorlogit.testing.SharedData;
import tensorlogit.testing.WiredRows;

class WideFitTest {
  /** Too little for any rows to be brought to the driver. */
  private static final Budget TINY_RESULTS = new Budget(1 << 29, 1 << 30, 1 << 10, 2);

  private static final Rows CLICKS = WideRows.clicks(2000, 16);

  /** Takes the wide route, however narrow the rows. */
  private static Solution wide(Rows rows, ModelSpec model, SolverSpec spec) {
    return wide(new WiredRows(rows, 2), model, spec);
  }

  /** Plans with ample memory, whatever the runner accepts. */
  private static Solution wide(WiredRows wire, ModelSpec model, SolverSpec spec) {
    Budget ample = new Budget(1 << 29, 1 << 30, 1 << 29, 2);
    Design design =
        Design.sparse(PreparedData.of(wire, Kernel.AUTO, 0).summary(), model, Kernel.AUTO);
    return WideFit.withoutHessian(wire, new WideCosts(design, ample), spec, "", at -> {});
  }

  private static Solution fit(WiredRows wire, ModelSpec model, SolverSpec spec) {
    return LogisticSolver.solve(PreparedData.of(wire, Kernel.AUTO, 0), model, spec, at -> {});
  }

  private static ModelSpec raw(int classes, double regParam) {
    return new ModelSpec(classes, classes > 2, true, false, regParam, 0, null);
  }

  private static void assertProved(Solution solution) {
    assertThat(solution.status()).isEqualTo(Status.CONVERGED);
    assertThat(solution.gapBound().orElseThrow()).isLessThan(5.1e-11 * solution.objective());
  }

  @Test
  void everyPenaltyAndBoundGivesTheDenseAnswerAndNoBoundIsBelowTheGap() {
    int compared = 0;
    for (long seed : LongStream.range(0, 250).toArray()) {
      RandomProblem problem = RandomProblem.draw(seed, false);
      Solution dense = InMemory.fit(problem.rows(), problem.model(), InMemory.DEFAULT);
      if (dense.status() != Status.CONVERGED || dense.objective() == 0) {
        continue;
      }
      compared++;
      NaiveObjective naive = NaiveObjective.of(problem.rows(), problem.model());
      for (int limit : new int[] {1, 3, 300}) {
        Solution found =
            wide(
                problem.rows(),
                problem.model(),
                InMemory.solver("tensor", limit, 1e-6, false, false));
        double gap = naive.at(found.coefficients()) - naive.at(dense.coefficients());
        String name = "seed " + seed + ", " + limit + " iterations";
        assertThat(found.gapBound().orElse(Double.MAX_VALUE)).as(name).isGreaterThanOrEqualTo(gap);
        if (limit == 300 || found.status() == Status.CONVERGED) {
          assertThat(found.status()).as(name).isEqualTo(Status.CONVERGED);
          assertThat(gap).as(name).isLessThan(5e-11 * dense.objective());
          assertThat(found.gapBound().isPresent() || !problem.model().isPenalised()).isTrue();
        }
      }
    }
    assertThat(compared).isGreaterThan(150);
  }

  /** Without standardization, milliseconds have a penalty far below the rounding of their slope. */
  @ParameterizedTest
  @CsvSource({"1e-5, 0", "1e-3, 1", "1e-3, 0.5"})
  void aTimestampThatThePenaltyHardlyHoldsIsStillProved(double regParam, double elasticNet) {
    Random random = new Random(1);
    Rows rows =
        Rows.random(random, 500, 30, 2, 0.8)
            .withFeature(e -> Math.rint(1.66e12 + 3e10 * (random.nextDouble() + e.label() / 9)));
    ModelSpec model = new ModelSpec(2, false, true, false, regParam, elasticNet, null);
    NaiveObjective naive = NaiveObjective.of(rows, model);

    Solution found = wide(rows, model, InMemory.DEFAULT);

    assertThat(found.status()).isEqualTo(Status.CONVERGED);
    double gap =
        naive.at(found.coefficients())
            - naive.at(InMemory.fit(rows, model, InMemory.DEFAULT).coefficients());
    assertThat(found.gapBound().orElseThrow()).isBetween(gap, 1e-9 * found.objective());
  }

  /** The optima are from a sparse Newton solver in SciPy. */
  @ParameterizedTest
  @CsvSource({"1e-5, false, 0.100125744420304", "1e-3, true, 0.038165112894123"})
  void realIdentifiersTakeThirdOrderSteps(double regParam, boolean standardise, double optimum) {
    Rows rows = WideRows.oneHot(SharedData.data("amazon-access.csv"));
    ModelSpec model = new ModelSpec(2, false, true, standardise, regParam, 0, null);

    Solution third = InMemory.fit(rows, model, InMemory.DEFAULT);

    assertProved(third);
    assertThat(third.objective() - optimum).isBetween(-1e-15, third.gapBound().orElseThrow());
    assertThat(third.ran().order()).isEqualTo(3);
    assertThat(third.last().iteration())
        .isLessThan(InMemory.fit(rows, model, SolverSpec.of("tensor", 2)).last().iteration());
  }

  @ParameterizedTest
  @CsvSource({"2, 0", "2, 1", "3, 0", "3, 0.5"})
  void everyRouteReachesOneOptimumAndRepeats(int classes, double elasticNet) {
    Random random = new Random(3);
    Rows rows = CLICKS.mapLabels(y -> y == 0 && random.nextInt(4) == 0 ? classes - 1 : y);
    ModelSpec model = InMemory.model(rows, 5e-3, elasticNet);
    WiredRows gathered = new WiredRows(rows, 3);
    WiredRows again = new WiredRows(rows, 3);
    WiredRows products = new WiredRows(rows, 3, TINY_RESULTS);

    Solution near = fit(gathered, model, InMemory.DEFAULT);
    Solution far = fit(products, model, InMemory.DEFAULT);

    assertProved(near);
    assertProved(far);
    assertThat(gathered.jobs()).hasSize(2);
    assertThat(products.jobs()).contains("Hessian product", "third-derivative product");
    assertThat(far.objective()).isCloseTo(near.objective(), withinPercentage(5e-9));
    assertThat(fit(again, model, InMemory.DEFAULT).coefficients())
        .isDeepEqualTo(near.coefficients());
    if (classes == 2) {
      WiredRows onDisk = new WiredRows(rows, 3, TINY_RESULTS).spilling();
      assertThat(fit(onDisk, model, InMemory.DEFAULT).coefficients())
          .isDeepEqualTo(far.coefficients());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void manyRowsOfFewIdentifiersSumASparseHessian(int classes) {
    Random random = new Random(4);
    List<Rows.Example> distinct = new ArrayList<>();
    for (int i = 0; i < 6000; i++) {
      int item = random.nextInt(5000);
      int[] at = {item / 500, 10 + item / 50, 110 + item, 5110 + random.nextInt(20)};
      double[] x = {1, 1, 1, 1 + random.nextInt(2)};
      distinct.add(new Rows.Example(random.nextInt(classes), 1, Vectors.sparse(5130, at, x)));
    }
    Rows once = new Rows(distinct);
    Rows rows = new Rows(Collections.nCopies(10, distinct).stream().flatMap(List::stream).toList());
    WiredRows wire = new WiredRows(rows, 2, TINY_RESULTS);

    Solution solution = wide(wire, raw(classes, 1e-4), InMemory.DEFAULT);

    assertProved(solution);
    assertThat(wire.jobs()).contains("sparse Hessian");
    assertThat(solution.last().passes()).isLessThan(60);
    assertThat(solution.objective())
        .isCloseTo(
            wide(once, raw(classes, 1e-4), InMemory.DEFAULT).objective(), withinPercentage(5e-9));
  }

  /** Far on its own side, a row costs nothing: the optimum is that of the others. */
  @ParameterizedTest
  @CsvSource({"1e9, 1e-3", "1e15, 1e-3", "1e100, 1e-3", "1e15, 0", "1e100, 0"})
  void aFarCellMisleadsNeitherTheStatusNorTheBound(double far, double regParam) {
    Rows others = Rows.random(new Random(5), 200, 3, 2, 0.3);
    Solution without = InMemory.fit(others, raw(2, regParam * 201 / 200), InMemory.DEFAULT);
    double optimum = without.objective() * 200 / 201;
    Rows rows =
        others.plus(
            Rows.of(new double[] {1, Math.copySign(far, without.coefficients()[0][0]), 0, 0}));

    for (int limit : new int[] {5, 20, 300}) {
      Solution found =
          wide(rows, raw(2, regParam), InMemory.solver("tensor", limit, 1e-6, false, false));

      double gap = found.objective() - optimum;
      assertThat(found.gapBound().orElse(Double.MAX_VALUE)).isGreaterThanOrEqualTo(gap);
      assertThat(found.status() == Status.CONVERGED ? gap : 0).isLessThan(5e-11);
      assertThat(found.findings().separatedRows()).isZero();
      if (limit == 300 && far <= 1e15) {
        assertThat(found.status()).isEqualTo(Status.CONVERGED);
      }
    }
  }

  @Test
  void pureLevelsAreNamedAmongThousandsInUse() {
    int width = 4200;
    List<Rows.Example> examples = new ArrayList<>();
    for (int j = 0; j < width; j++) {
      // Feature 7 has only ones, and feature 9 only zeros once the row that it shares with 7 is
      // gone.
      for (double label :
          j == 7 ? new double[] {1} : j == 9 ? new double[] {0} : new double[] {0, 1, 1}) {
        examples.add(
            new Rows.Example(label, 1, Vectors.sparse(width, new int[] {j}, new double[] {-2})));
      }
    }
    examples.add(
        new Rows.Example(1, 1, Vectors.sparse(width, new int[] {7, 9}, new double[] {-0.01, -3})));
    Rows rows = new Rows(examples);

    Solution found = InMemory.fit(rows, raw(2, 0), InMemory.DEFAULT);

    assertThat(found.status()).isEqualTo(Status.SEPARATED);
    assertThat(found.findings().separatedFeatures()).containsExactly(7, 9);
    assertThat(found.findings().separatedRows()).isEqualTo(3);
    double infimum = (width - 2) * (Math.log(3) + 2 * Math.log(1.5)) / rows.size();
    assertThat(found.objective()).isCloseTo(infimum, within(1e-12));
    assertProved(InMemory.fit(rows, raw(2, 1e-4), InMemory.DEFAULT));
  }

  @Test
  void aPureLevelOfThreeClassesIsNamedUnlessABoundHoldsIt() {
    Random random = new Random(6);
    Rows rows =
        Rows.random(random, 200, 2, 3, 0.3)
            .withFeature(e -> e.label() == 2 && random.nextInt(5) == 0 ? 1 : 0);
    double[][] lower = new double[3][4];
    double[][] upper = new double[3][4];
    Arrays.stream(lower).forEach(row -> Arrays.fill(row, -3));
    Arrays.stream(upper).forEach(row -> Arrays.fill(row, 3));
    ModelSpec bounded =
        new ModelSpec(3, true, true, true, 0, 0, new ModelSpec.Bounds(lower, upper));

    Solution free = wide(rows, raw(3, 0), InMemory.DEFAULT);

    assertThat(free.status()).isEqualTo(Status.SEPARATED);
    assertThat(free.findings().separatedFeatures()).containsExactly(2);
    assertThat(free.objective()).isCloseTo(InMemory.fit(rows).objective(), within(1e-11));
    assertThat(wide(rows, bounded, InMemory.DEFAULT).status()).isEqualTo(Status.CONVERGED);
  }

  @Test
  void completeSeparationEndsTheFit() {
    Rows rows =
        Rows.random(new Random(7), 100, 2, 2, 0)
            .map(
                e ->
                    new Rows.Example(
                        e.features().apply(0) + 1 > e.features().apply(1) ? 1 : 0,
                        1,
                        e.features()));

    Solution found = wide(rows, raw(2, 0), InMemory.DEFAULT);

    assertThat(found.status()).isEqualTo(Status.SEPARATED);
    assertThat(found.findings().completeSeparation()).isTrue();
    assertThat(found.objective()).isLessThan(1e-13);
  }

  @Test
  void thirtyHashedClassesOfFewFeatures() {
    Rows rows = Rows.read(SharedData.data("../cases/hashed-30-classes.svm"));

    Solution found = InMemory.fit(rows, InMemory.model(rows, 0.01, 0), InMemory.DEFAULT);

    assertProved(found);
    assertThat(found.objective()).isCloseTo(0.2360804582464, within(2e-11));
  }

  @Test
  void littleMemoryMeansACheaperRouteOrTheSettingToChange() {
    Rows rows = Rows.random(new Random(8), 600, 100, 2, 0);
    ModelSpec model = InMemory.model(rows, 0.01, 0);
    WiredRows small = new WiredRows(rows, 2, new Budget(100_000, 1 << 30, 1 << 30, 2));

    Solution found = fit(small, model, InMemory.DEFAULT);

    assertProved(found);
    assertThat(small.jobs()).doesNotContain("gradient and Hessian");
    assertThat(found.ran().details().get("hessianFree")).asString().contains("executor.memory");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> fit(small, model, SolverSpec.of("newton", 2)))
        .withMessageContaining("raise spark.executor.memory");
    WiredRows tiny = new WiredRows(rows, 2, new Budget(1 << 30, 10_000, 1 << 30, 2));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> fit(tiny, model, InMemory.DEFAULT))
        .withMessageContaining("raise spark.driver.memory");
  }
}
