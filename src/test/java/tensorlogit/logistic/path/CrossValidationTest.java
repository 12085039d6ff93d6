package tensorlogit.logistic.path;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Status;
import tensorlogit.testing.InFolds;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.NaiveMetrics;
import tensorlogit.testing.RandomProblem;
import tensorlogit.testing.Rows;

class CrossValidationTest {
  private static final SolverSpec EXACT = InMemory.solver("tensor", 200, 1e-9, false, false);
  private static final Rows PLAIN = Rows.random(new Random(1), 900, 12, 2, 0);
  private static final double[] PENALTIES = {1e-3, 0.1, 0.01, 0.03, 3e-3};

  private static TuningSpec trying(double[] regParams, double elasticNet) {
    return trying(regParams, elasticNet, Metric.LOG_LOSS, Prediction.BENT);
  }

  private static TuningSpec trying(
      double[] regParams, double elasticNet, Metric metric, Prediction prediction) {
    return new TuningSpec(
        regParams, new double[] {elasticNet}, metric, false, new double[0], prediction);
  }

  private static Validation run(
      PassRunner rows, int folds, ModelSpec model, SolverSpec solver, TuningSpec spec) {
    return CrossValidation.run(
        FoldedData.of(rows, folds, false, Kernel.AUTO, 0), model, solver, spec, (t, d, p) -> {});
  }

  private static Validation run(InFolds data, ModelSpec model, SolverSpec solver, TuningSpec spec) {
    return run(PassRunner.inMemory(data.blocks()), data.count(), model, solver, spec);
  }

  private static Validation run(InFolds data, TuningSpec spec) {
    return run(data, InMemory.model(data.rows(), 0, 0), InMemory.DEFAULT, spec);
  }

  /** Against a fit of its own for each fold and penalty. */
  private static void assertAgrees(
      Validation found, InFolds data, ModelSpec model, ToDoubleFunction<NaiveMetrics> metric) {
    for (Tried tried : found.tried()) {
      for (int fold = 0; fold < data.count(); fold++) {
        Solution alone = InMemory.fit(data.training(fold), tried.candidate().in(model), EXACT);
        assertThat(tried.statuses().get(fold)).isEqualTo(alone.status());
        if (alone.status() == Status.CONVERGED) {
          assertThat(tried.byFold()[fold])
              .as("%s, fold %s", tried.candidate(), fold)
              .isCloseTo(
                  metric.applyAsDouble(new NaiveMetrics(data.heldOut(fold), alone.coefficients())),
                  within(1e-6));
        }
      }
    }
  }

  private static void assertAgrees(InFolds data, double[] regParams, double elasticNet) {
    Validation found = run(data, trying(regParams, elasticNet));
    assertAgrees(found, data, InMemory.model(data.rows(), 0, 0), NaiveMetrics::logLoss);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyKindOfObjectiveAgreesWithSeparateFits(boolean withFactors) {
    int compared = 0;
    for (int seed = 0; seed < Integer.getInteger("seeds", 60); seed++) {
      RandomProblem drawn = RandomProblem.draw(seed, false);
      RandomProblem problem = withFactors ? drawn.withLastFeatureFree() : drawn;
      InFolds data = new InFolds(problem.rows(), 2 + seed % 3);
      // A class without rows has no one right probability, and so neither has its held-out loss.
      long classes = classes(problem.rows());
      if (classes > 1
          && IntStream.range(0, data.count()).allMatch(k -> classes(data.training(k)) == classes)) {
        TuningSpec spec = trying(PENALTIES, problem.model().elasticNet());
        Validation found = run(data, problem.model(), InMemory.DEFAULT, spec);
        try {
          assertAgrees(found, data, problem.model(), NaiveMetrics::logLoss);
        } catch (AssertionError e) {
          throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
        }
        compared++;
      }
    }
    assertThat(compared).isGreaterThan(40);
  }

  private static long classes(Rows rows) {
    return rows.examples().stream()
        .filter(e -> e.weight() > 0)
        .map(Rows.Example::label)
        .distinct()
        .count();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void theOtherMetricsAgreeWithTheirDefinitions(int classes) {
    InFolds data =
        new InFolds(Rows.random(new Random(2), 400, 4, classes, 0).weighted(1, 2, 0.5, 3), 3);
    ModelSpec model = InMemory.model(data.rows(), 0, 0);
    double[] two = {0.1, 0.001};
    Validation area = run(data, trying(two, 0, Metric.AREA_UNDER_ROC, Prediction.BENT));
    assertAgrees(area, data, model, NaiveMetrics::areaUnderRoc);
    Validation hits = run(data, trying(two, 0, Metric.ACCURACY, Prediction.BENT));
    assertAgrees(hits, data, model, NaiveMetrics::accuracy);
    assertThat(hits.unseen().accuracy())
        .isEqualTo(hits.tried().stream().mapToDouble(Tried::mean).max().orElseThrow());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void rareFeaturesThatAFoldNeverSeesAgreeToo(double elasticNet) {
    Rows rows =
        Rows.random(new Random(3), 600, 60, 2, 0.99)
            .withFeature(e -> Math.sin(e.features().numNonzeros()));
    assertAgrees(new InFolds(rows, 4), new double[] {0.03, 1e-3, 1e-4}, elasticNet);
  }

  @Test
  void aFarCellHarmsNeitherTheFoldThatHoldsItOutNorTheOthers() {
    Rows far = Rows.of(new double[] {1, 1e13, 0.5});
    InFolds data = new InFolds(far.plus(Rows.random(new Random(4), 200, 2, 2, 0)), 3);
    ModelSpec raw = new ModelSpec(2, false, true, false, 0, 0, null);
    Validation found = run(data, raw, InMemory.DEFAULT, trying(new double[] {0.1, 1e-3}, 0));
    assertAgrees(found, data, raw, NaiveMetrics::logLoss);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void wideDataAgreesToo(double elasticNet) {
    Random random = new Random(5);
    Rows rows =
        Rows.random(random, 900, 3, 2, 0)
            .mapVectors(
                x -> {
                  int[] at =
                      IntStream.concat(
                              IntStream.range(0, 3),
                              random.ints(3, 50_000).distinct().limit(6).sorted())
                          .toArray();
                  double[] values = Arrays.copyOf(x.toArray(), at.length);
                  Arrays.setAll(values, e -> e < 3 ? values[e] : 1 + random.nextDouble());
                  return Vectors.sparse(50_000, at, values);
                });
    InFolds data = new InFolds(rows, 3);
    ModelSpec raw = new ModelSpec(2, false, true, false, 0, 0, null);
    Validation found =
        run(data, raw, InMemory.DEFAULT, trying(new double[] {0.01, 2e-3}, elasticNet));
    assertAgrees(found, data, raw, NaiveMetrics::logLoss);
    assertThat(found.coefficients()[0]).hasSize(50_001);
  }

  @Test
  void noPenaltyIsACandidateToo() {
    assertAgrees(new InFolds(PLAIN, 3), new double[] {0, 0.01}, 0);
  }

  @Test
  void theFoldsShareTheirPassesAndThePredictionSavesSome() {
    double[] path = IntStream.range(0, 10).mapToDouble(i -> Math.pow(10, -i / 3.0)).toArray();
    InFolds data = new InFolds(Rows.random(new Random(6), 20_000, 20, 2, 0), 5);
    int bent = run(data, trying(path, 0)).passes();
    assertThat(bent).isLessThan(4 * path.length);
    assertThat(bent)
        .isLessThan(run(data, trying(path, 0, Metric.LOG_LOSS, Prediction.NONE)).passes());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.3, 1})
  void theDefaultPathStartsWhereTheModelIsAllButEmpty(double elasticNet) {
    Validation found = run(new InFolds(PLAIN, 3), trying(new double[0], elasticNet));
    List<Tried> path = found.tried();
    assertThat(path).hasSizeGreaterThanOrEqualTo(20).allMatch(Tried::converged);
    assertThat(path).map(tried -> -tried.candidate().regParam()).isSorted();
    assertThat(found.courses())
        .hasSize(12)
        .allSatisfy(
            course ->
                assertThat(course.values()[0]).isCloseTo(0, within(elasticNet == 0 ? 1.01e-3 : 0)));
    assertThat(path.get(1).nonZeros()).isPositive();
    assertThat(found.chosen()).isStrictlyBetween(0, path.size() - 1);
    assertThat(found.wantsWeaker()).isFalse();
  }

  @Test
  void aDefaultPathGrowsWhileItGainsAndAGivenOneSaysThatItShould() {
    InFolds separable =
        new InFolds(PLAIN.withFeature(e -> 2 * e.label() + Math.sin(e.features().apply(0)) / 2), 3);
    assertThat(run(separable, trying(new double[0], 1)).tried()).hasSizeGreaterThan(25);
    assertThat(run(separable, trying(PENALTIES, 1)).wantsWeaker()).isTrue();
  }

  @Test
  void theOneStandardErrorRuleTakesTheStrongestPenaltyWithinIt() {
    TuningSpec spec =
        new TuningSpec(
            new double[0], new double[] {1}, Metric.LOG_LOSS, true, new double[0], Prediction.BENT);
    Validation found = run(new InFolds(PLAIN, 5), spec);
    Tried best =
        found.tried().stream().min((a, b) -> Double.compare(a.mean(), b.mean())).orElseThrow();
    double limit = best.mean() + best.standardError();
    assertThat(found.choice().regParam()).isGreaterThan(best.candidate().regParam());
    assertThat(found.tried().get(found.chosen()).mean()).isLessThanOrEqualTo(limit);
    assertThat(found.tried().subList(0, found.chosen())).allMatch(tried -> tried.mean() > limit);
    assertThat(found.unseen().logLoss()).isEqualTo(found.tried().get(found.chosen()).mean());
  }

  @Test
  void aFitThatStopsShortIsMarkedAndItsPenaltyIsNotChosen() {
    // The optimum of a weak penalty is then many steps away.
    Rows telling = PLAIN.withFeature(e -> 2 * e.label() + Math.sin(e.features().apply(0)) / 2);
    InFolds data = new InFolds(telling, 3);
    SolverSpec hasty = InMemory.solver("tensor", 4, 1e-6, false, false);
    Validation found =
        run(data, InMemory.model(PLAIN, 0, 0), hasty, trying(new double[] {1e-3, 5}, 1));
    assertThat(found.tried().get(0).statuses()).containsOnly(Status.ITERATION_LIMIT);
    assertThat(found.tried().get(0).mean()).isLessThan(found.tried().get(1).mean());
    assertThat(found.chosen()).isEqualTo(1);
  }

  @Test
  void aClassThatOneFoldHoldsIsReported() {
    Rows rows = Rows.of(new double[] {2, 0.1, 0.2}).plus(Rows.random(new Random(7), 90, 2, 2, 0));
    Validation found = run(new InFolds(rows, 3), trying(PENALTIES, 0));
    assertThat(found.gaps())
        .containsExactly(
            new Validation.Gap(0, List.of(2), List.of()),
            new Validation.Gap(1, List.of(), List.of(2)),
            new Validation.Gap(2, List.of(), List.of(2)));
    assertThat(found.tried()).allMatch(tried -> Double.isFinite(tried.mean()));
  }

  @Test
  void refusesAnEmptyFoldAndOneLabel() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                run(
                    new InFolds(Rows.of(new double[] {0, 1}, new double[] {1, 2}), 3),
                    trying(PENALTIES, 0)))
        .withMessageContaining("Fold 2 has none");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> run(new InFolds(PLAIN.mapLabels(y -> 1), 3), trying(PENALTIES, 0)))
        .withMessageContaining("same label");
  }

  /** Runs a check before each pass. */
  private record Watched(PassRunner rows, Budget budget, Runnable check) implements PassRunner {
    @Override
    public <R extends Pass.Result<R>> R run(Pass<R> pass) {
      check.run();
      return rows.run(pass);
    }
  }

  @Test
  void littleMemoryCostsJobsAndNoAccuracy() {
    InFolds data = new InFolds(PLAIN, 12);
    ModelSpec model = InMemory.model(PLAIN, 0, 0);
    PassRunner poor =
        new Watched(
            PassRunner.inMemory(data.blocks()), new Budget(5000, 10_000, 5000, 2), () -> {});
    TuningSpec spec =
        new TuningSpec(
            PENALTIES, new double[] {0}, Metric.LOG_LOSS, true, new double[0], Prediction.BENT);
    Validation found = run(poor, 12, model, InMemory.DEFAULT, spec);
    assertAgrees(found, data, model, NaiveMetrics::logLoss);
    assertThat(found.unseen().logLoss())
        .isCloseTo(run(data, spec).unseen().logLoss(), within(1e-6));
  }

  @Test
  void fitsInLockstepRepeatToTheBitAndEndWithAFailure() {
    InFolds data = new InFolds(PLAIN, 4);
    ModelSpec model = InMemory.model(PLAIN, 0, 0);
    SolverSpec newton = SolverSpec.of("newton", 2);
    Validation once = run(data, model, newton, trying(PENALTIES, 0.5));
    assertAgrees(once, data, model, NaiveMetrics::logLoss);
    assertThat(run(data, model, newton, trying(PENALTIES, 0.5)))
        .usingRecursiveComparison()
        .isEqualTo(once);

    AtomicInteger passes = new AtomicInteger();
    PassRunner rows = PassRunner.inMemory(data.blocks());
    Runnable failing =
        () -> {
          if (passes.incrementAndGet() == 5) {
            throw new IllegalStateException("lost");
          }
        };
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                run(
                    new Watched(rows, rows.budget(), failing),
                    4,
                    model,
                    newton,
                    trying(PENALTIES, 0)))
        .withMessage("lost");
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(t -> t.getName().equals("tensorlogit-fold"));
  }
}
