package tensorlogit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tensorlogit.benchmark.WideRows;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.ReferenceProblem;
import tensorlogit.testing.Rows;

class EstimatorTest {
  private static final Rows BINARY = Rows.random(new Random(1), 600, 5, 2, 0.3);

  private int cachedBefore;

  private static int cached() {
    return LocalSpark.session().sparkContext().getPersistentRDDs().size();
  }

  @BeforeEach
  void countCached() {
    cachedBefore = cached();
  }

  @AfterEach
  void nothingIsLeftBehind() {
    assertThat(cached()).isLessThanOrEqualTo(cachedBefore);
    assertThat(LocalSpark.session().sparkContext().getLocalProperty("spark.job.description"))
        .isNull();
  }

  @Test
  void fitsA9aInOneJobAPass() {
    ReferenceProblem problem = ReferenceProblem.named("a9a-l2");
    LogisticRegressionModel model =
        new TensorLogisticRegression()
            .setDriverFitMB(0)
            .setRegParam(1e-4)
            .fit(problem.rows().frame(2));
    FitReport report = FitReport.of(model);

    assertThat(model.getClass()).isEqualTo(LogisticRegressionModel.class);
    assertThat(report.status()).isEqualTo(Status.CONVERGED);
    assertThat(report.objective())
        .isCloseTo(problem.objective(), within(1e-10 * problem.objective()));
    assertThat(report.solver().kernel()).isEqualTo("sparse");
    assertThat(report.cost().hessianPasses()).isLessThanOrEqualTo(7);
    assertThat(report.cost().sparkJobs()).isEqualTo(report.cost().passes() + 1);
    assertThat(report.whyNoInference()).contains("penalty");
    assertThat(report.warnings()).isEmpty();
  }

  @Test
  void theObjectiveIsTheSameForEveryKernelLayoutAndPartitioning() {
    Rows rows = Rows.random(new Random(2), 700, 45, 2, 0.1).weighted(1, 0, 2.5);
    double expected =
        InMemory.fit(rows, InMemory.model(rows, 0.01, 0), InMemory.DEFAULT).objective();
    // Half of the 64 partitions are empty.
    Dataset<Row> gappy = rows.frame(32).union(rows.frame(32).where("weight < 0"));
    List<Dataset<Row>> frames =
        List.of(rows.frame(1), rows.mapVectors(Vector::toDense).frame(2), gappy);
    for (Kernel kernel : Kernel.values()) {
      for (int f = 0; f < (kernel == Kernel.AUTO ? 3 : 2) && kernel.find().isPresent(); f++) {
        FitReport report =
            FitReport.of(
                new TensorLogisticRegression()
                    .setDriverFitMB(0)
                    .setWeightCol("weight")
                    .setRegParam(0.01)
                    .setKernel(kernel.label())
                    .fit(frames.get(f)));
        assertThat(report.objective())
            .as("%s, frame %s", kernel, f)
            .isCloseTo(expected, within(1e-13));
        assertThat(report.rows()).isEqualTo(467);
        if (kernel != Kernel.AUTO) {
          assertThat(report.solver().kernel()).isEqualTo(kernel.label());
        }
      }
    }
  }

  @Test
  void theSameInputGivesTheSameBits() {
    Dataset<Row> data = Rows.random(new Random(3), 3000, 30, 3, 0).frame(7);
    TensorLogisticRegression estimator =
        new TensorLogisticRegression()
            .setDriverFitMB(0)
            .setRegParam(1e-3)
            .setMaxBlockSizeInMB(0.01);
    assertThat(NaiveObjective.coefficients(estimator.fit(data)))
        .isDeepEqualTo(NaiveObjective.coefficients(estimator.fit(data)));
  }

  static Stream<Arguments> badRows() {
    Vector fine = Vectors.dense(1, 2);
    return Stream.of(
        Arguments.of(
            RowFactory.create(1.0, 1.0, Vectors.dense(1, Double.NaN)),
            "features column 'features' holds NaN at index 1"),
        Arguments.of(
            RowFactory.create(
                1.0,
                1.0,
                Vectors.sparse(2, new int[] {0}, new double[] {Double.NEGATIVE_INFINITY})),
            "'features' holds -Infinity at index 0"),
        Arguments.of(RowFactory.create(1.0, 1.0, Vectors.dense(1, 1e200)), "at most 1.0E100"),
        Arguments.of(RowFactory.create(1.0, 1.0, null), "features column 'features' holds a null"),
        Arguments.of(
            RowFactory.create(1.0, 1.0, Vectors.dense(1, 2, 3)),
            "'features' holds vectors of unequal size, 2 and 3"),
        Arguments.of(RowFactory.create(1.0, -1.0, fine), "weight column 'weight' holds -1.0"),
        Arguments.of(RowFactory.create(1.0, null, fine), "weight column 'weight' holds a null"),
        Arguments.of(RowFactory.create(null, 1.0, fine), "label column 'label' holds a null"),
        Arguments.of(RowFactory.create(-1.0, 1.0, fine), "label column 'label' holds -1.0"),
        Arguments.of(RowFactory.create(0.5, 1.0, fine), "label column 'label' holds 0.5"));
  }

  @ParameterizedTest
  @MethodSource("badRows")
  void aBadRowIsNamedWithItsColumn(Row bad, String message) {
    Dataset<Row> data =
        LocalSpark.session()
            .createDataFrame(
                List.of(RowFactory.create(0.0, 1.0, Vectors.dense(0, 1)), bad), Rows.SCHEMA);
    for (Dataset<Row> partitioned : List.of(data, data.coalesce(1))) {
      assertThatIllegalArgumentException()
          .isThrownBy(
              () ->
                  new TensorLogisticRegression()
                      .setDriverFitMB(0)
                      .setWeightCol("weight")
                      .fit(partitioned))
          .withMessageContaining(message);
    }
  }

  @Test
  void noRowsIsAnError() {
    for (Dataset<Row> empty : List.of(BINARY.frame(2).limit(0), BINARY.weighted(0).frame(2))) {
      assertThatIllegalArgumentException()
          .isThrownBy(
              () ->
                  new TensorLogisticRegression()
                      .setDriverFitMB(0)
                      .setWeightCol("weight")
                      .fit(empty))
          .withMessageContaining("no rows")
          .withMessageContaining("'weight'");
    }
  }

  private static Arguments refusal(
      UnaryOperator<TensorLogisticRegression> setting, String message) {
    return Arguments.of(setting, message);
  }

  static Stream<Arguments> badParams() {
    return Stream.of(
        refusal(e -> e.setOrder(1), "choose the method 'lbfgs'"),
        refusal(e -> e.setMethod("magic"), "magic"),
        refusal(e -> e.setLipschitz(2), "takes no Lipschitz constant"),
        refusal(e -> e.setFirth(true).setRegParam(1), "Firth"),
        refusal(e -> e.setFirth(true).setFamily("multinomial"), "binomial"),
        refusal(e -> e.setThresholds(new double[] {1, 1, 1}), "3 thresholds for 2 classes"),
        refusal(
            e -> e.setLowerBoundsOnCoefficients(Matrices.zeros(1, 4)),
            "must be 1 by 5, but is 1 by 4"),
        refusal(
            e ->
                e.setLowerBoundsOnIntercepts(Vectors.dense(1))
                    .setUpperBoundsOnIntercepts(Vectors.dense(0)),
            "No number lies between"),
        refusal(
            e -> e.setFitIntercept(false).setLowerBoundsOnIntercepts(Vectors.dense(1)),
            "intercept"));
  }

  @ParameterizedTest
  @MethodSource("badParams")
  void paramsThatCannotHoldAreRefused(
      UnaryOperator<TensorLogisticRegression> setting, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                setting
                    .apply(new TensorLogisticRegression().setDriverFitMB(0))
                    .fit(BINARY.frame(1)))
        .withMessageContaining(message);
  }

  @Test
  void aMethodThatNeedsAHessianIsRefusedOnWideData() {
    Dataset<Row> wide = WideRows.clicks(4000, 16).frame(1);
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> new TensorLogisticRegression().setDriverFitMB(0).setMethod("newton").fit(wide))
        .withMessageContaining("limit of 4000")
        .withMessageContaining("choose 'tensor'");
    SolverUsed used =
        FitReport.of(new TensorLogisticRegression().setRegParam(0.1).fit(wide)).solver();
    assertThat(used.method()).isEqualTo("tensor");
    assertThat(used.details()).containsKey("hessianFree");
  }

  @Test
  void stoppingShortIsWarnedOf() {
    FitReport report =
        FitReport.of(
            new TensorLogisticRegression()
                .setDriverFitMB(0)
                .setMaxIter(1)
                .setTol(1e-14)
                .fit(BINARY.frame(1)));
    assertThat(report.status()).isEqualTo(Status.ITERATION_LIMIT);
    assertThat(report.warnings()).singleElement().asString().contains("raise maxIter");
  }

  @Test
  void oneLabelGivesTheConstantModelAndAWarning() {
    LogisticRegressionModel model =
        new TensorLogisticRegression().setDriverFitMB(0).fit(BINARY.mapLabels(y -> 0).frame(1));
    assertThat(model.intercept()).isEqualTo(Double.NEGATIVE_INFINITY);
    assertThat(model.coefficients().numNonzeros()).isZero();
    assertThat(FitReport.of(model).warnings())
        .singleElement()
        .asString()
        .contains("Every row has the label '0'");
  }

  @Test
  void aClassWithoutRowsKeepsItsPlaceAndCostsNothing() {
    Rows rows = Rows.random(new Random(4), 500, 4, 3, 0);
    TensorLogisticRegression estimator =
        new TensorLogisticRegression().setDriverFitMB(0).setRegParam(1e-3);
    FitReport full = FitReport.of(estimator.fit(rows.frame(2)));
    LogisticRegressionModel shifted = estimator.fit(rows.mapLabels(y -> y + 1).frame(2));
    FitReport report = FitReport.of(shifted);

    assertThat(report.status()).isEqualTo(Status.CONVERGED);
    assertThat(report.objective()).isEqualTo(full.objective());
    assertThat(report.cost().passes()).isEqualTo(full.cost().passes());
    assertThat(report.warnings()).singleElement().asString().contains("No row has the class '0'");
    assertThat(rows.examples())
        .allSatisfy(
            e -> assertThat(shifted.predictProbability(e.features()).apply(0)).isLessThan(1e-16));
    assertThat(Arrays.stream(shifted.interceptVector().toArray()).sum())
        .isCloseTo(0, within(1e-12));
  }

  @Test
  void aWarmStartIsKeptThroughCopy() {
    Dataset<Row> data = BINARY.frame(2);
    TensorLogisticRegression estimator =
        new TensorLogisticRegression().setDriverFitMB(0).setRegParam(0.01);
    LogisticRegressionModel first = estimator.fit(data);
    FitReport warm =
        FitReport.of(estimator.setInitialModel(first).copy(ParamMap.empty()).fit(data));
    assertThat(warm.cost().iterations()).isZero();
    assertThat(warm.objective()).isCloseTo(FitReport.of(first).objective(), within(1e-14));

    FitReport ignored = FitReport.of(estimator.setFitIntercept(false).fit(data));
    assertThat(ignored.warnings()).singleElement().asString().contains("initial model was ignored");
  }

  @Test
  void aHopelessWarmStartDoesNoHarm() {
    LogisticRegressionModel separated =
        new TensorLogisticRegression()
            .setDriverFitMB(0)
            .fit(
                BINARY
                    .map(
                        e ->
                            new Rows.Example(e.features().apply(0) > 0.01 ? 1 : 0, 1, e.features()))
                    .frame(1));
    FitReport report =
        FitReport.of(
            new TensorLogisticRegression()
                .setDriverFitMB(0)
                .setInitialModel(separated)
                .fit(BINARY.frame(1)));
    assertThat(report.status()).isEqualTo(Status.CONVERGED);
    assertThat(report.objective()).isCloseTo(InMemory.fit(BINARY).objective(), within(1e-13));
  }

  @Test
  void theListenerHearsEveryIteration() {
    List<TracePoint> heard = new ArrayList<>();
    FitReport report =
        FitReport.of(
            new TensorLogisticRegression()
                .setDriverFitMB(0)
                .setProgressListener(heard::add)
                .fit(BINARY.frame(1)));
    assertThat(heard)
        .extracting(TracePoint::iteration)
        .isEqualTo(report.trace().stream().map(TracePoint::iteration).toList());
  }

  @Test
  void otherModelsHaveNoReport() {
    LogisticRegressionModel stock = new LogisticRegression().setMaxIter(1).fit(BINARY.frame(1));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FitReport.of(stock))
        .withMessageContaining("no fit report");
  }
}
