package tensorlogit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.storage.RDDBlockId;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tensorlogit.optimize.Status;
import tensorlogit.spark.Iterators;
import tensorlogit.testing.InFolds;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.Rows;
import tensorlogit.testing.Tasks;

/** Cross-validation and several fits, through Spark. */
class TuningTest {
  private static final Rows ROWS = Rows.random(new Random(1), 1200, 6, 2, 0);
  private static final double[] PENALTIES = {0.003, 0.3, 0.03};
  private static final AtomicInteger ROWS_READ = new AtomicInteger();

  /** Tasks of the local session see this field. */
  private static volatile Rows source = ROWS;

  private final SparkContext context = LocalSpark.session().sparkContext();
  private final JavaSparkContext javaContext = JavaSparkContext.fromSparkContext(context);
  private final int cachedBefore = context.getPersistentRDDs().size();

  @AfterEach
  void nothingIsLeftBehind() {
    context.clearJobGroup();
    assertThat(context.getPersistentRDDs().size()).isLessThanOrEqualTo(cachedBefore);
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().equals("tensorlogit-fold"));
  }

  private static TensorLogisticRegressionCV estimator() {
    return new TensorLogisticRegressionCV().setRegParams(PENALTIES).setNumFolds(3);
  }

  private static Tuning tuning(TensorLogisticRegressionCV estimator, Dataset<Row> data) {
    return FitReport.of(estimator.fit(data)).tuning();
  }

  private static Dataset<Row> counted(Dataset<Row> data) {
    ROWS_READ.set(0);
    return data.filter((FilterFunction<Row>) row -> ROWS_READ.incrementAndGet() > 0);
  }

  @ParameterizedTest
  @CsvSource({"2, 1, logLoss", "3, 0.3, logLoss", "2, 0, accuracy"})
  void agreesWithCrossValidator(int classes, double elasticNet, String metric) {
    Rows rows = Rows.random(new Random(2), 600, 5, classes, 0.3).weighted(1, 0.5, 0, 3, 2);
    Dataset<Row> data = new InFolds(rows, 2).frame(2);
    double[] two = {0.002, 0.05};
    TensorLogisticRegression plain =
        new TensorLogisticRegression()
            .setElasticNetParam(elasticNet)
            .setWeightCol("weight")
            .setThreshold(0.4);
    TensorLogisticRegressionCV ours = plain.copyValues(estimator(), ParamMap.empty());
    double[] expected =
        new CrossValidator()
            .setEstimator(plain.setTol(1e-9))
            .setEstimatorParamMaps(new ParamGridBuilder().addGrid(plain.regParam(), two).build())
            .setEvaluator(
                new MulticlassClassificationEvaluator()
                    .setMetricName(metric)
                    .setWeightCol("weight"))
            .setNumFolds(2)
            .setFoldCol("fold")
            .fit(data)
            .avgMetrics();
    Tuning found =
        tuning(ours.setRegParams(two).setNumFolds(2).setFoldCol("fold").setMetric(metric), data);
    assertThat(found.regParams()).isEqualTo(two);
    assertThat(found.meanMetrics()).containsExactly(expected, within(1e-6));
  }

  @Test
  void theModelIsTheProvedFitOfAllRowsWhichAreReadAndCachedOnce() throws TimeoutException {
    List<TuningProgress> heard = new ArrayList<>();
    LogisticRegressionModel model;
    try (Tasks tasks = new Tasks()) {
      model =
          estimator()
              .setDriverFitMB(0)
              .setElasticNetParam(0.7)
              .setElasticNetParams(new double[] {0, 1})
              .setTuningListener(heard::add)
              .fit(counted(ROWS.frame(2)));
      assertThat(tasks.jobs()).hasSize(FitReport.of(model).cost().sparkJobs()).hasSizeLessThan(40);
    }
    assertThat(ROWS_READ).hasValue(ROWS.size());
    FitReport report = FitReport.of(model);
    Tuning tuning = report.tuning();
    assertThat(tuning.elasticNetParams()).containsExactly(0, 0, 0, 1, 1, 1);
    assertThat(tuning.meanMetrics()[tuning.best()])
        .isEqualTo(Arrays.stream(tuning.meanMetrics()).min().orElseThrow())
        .isEqualTo(tuning.heldOut().logLoss());
    assertThat(model.getRegParam()).isEqualTo(tuning.regParams()[tuning.best()]);
    assertThat(model.getElasticNetParam()).isEqualTo(tuning.elasticNetParams()[tuning.best()]);
    assertThat(heard).map(TuningProgress::done).containsExactly(1, 2, 3, 4, 5, 6);

    LogisticRegressionModel alone =
        new TensorLogisticRegression()
            .setRegParam(model.getRegParam())
            .setElasticNetParam(model.getElasticNetParam())
            .fit(ROWS.frame(2));
    assertThat(report.status()).isEqualTo(Status.CONVERGED);
    assertThat(report.gapBound()).isLessThan(1e-10);
    assertThat(NaiveObjective.coefficients(model)[0])
        .containsExactly(NaiveObjective.coefficients(alone)[0], within(1e-6));
    assertThat(report.cost().cachedBytes())
        .isLessThanOrEqualTo(FitReport.of(alone).cost().cachedBytes());
    assertThat(FitReport.of(alone).hasTuning()).isFalse();
  }

  /** Two partitions of whatever {@link #source} holds when they are computed. */
  private static Dataset<Row> input(JavaSparkContext context) {
    return LocalSpark.session()
        .createDataFrame(
            context
                .parallelize(List.of(0, 1), 2)
                .flatMap(
                    half ->
                        source.examples().subList(half * 600, half * 600 + 600).stream()
                            .map(e -> RowFactory.create(e.label(), e.weight(), e.features()))
                            .iterator()),
            Rows.SCHEMA);
  }

  /** After the first candidate, drops one partition of the cache, which then comes from these. */
  private FitReport losingAPartition(Rows afterwards) {
    source = ROWS;
    AtomicInteger heard = new AtomicInteger();
    TensorLogisticRegressionCV estimator =
        estimator()
            .setTuningListener(
                step -> {
                  if (heard.getAndIncrement() == 0) {
                    source = afterwards;
                    int newest =
                        javaContext.getPersistentRDDs().keySet().stream().reduce(0, Math::max);
                    SparkEnv.get().blockManager().removeBlock(new RDDBlockId(newest, 1), true);
                  }
                });
    return FitReport.of(estimator.setDriverFitMB(0).fit(input(javaContext)));
  }

  @Test
  void theFoldsFollowTheSeedAndSurviveALostPartition() {
    double[][] figures = tuning(estimator(), ROWS.frame(2)).foldMetrics();
    assertThat(tuning(estimator().setSeed(7), ROWS.frame(2)).foldMetrics()).isNotEqualTo(figures);
    FitReport again = losingAPartition(ROWS);
    assertThat(again.tuning().foldMetrics()).isEqualTo(figures);
    assertThat(again.warnings()).noneMatch(sentence -> sentence.contains("changed"));
  }

  @Test
  void rowsThatComeBackInAnotherOrderAreNeverMixedIntoOtherFolds() {
    List<Rows.Example> turned = new ArrayList<>(ROWS.examples());
    Collections.reverse(turned.subList(600, 1200));
    FitReport report = losingAPartition(new Rows(turned));
    assertThat(report.warnings()).anyMatch(sentence -> sentence.contains("input changed once"));
    assertThat(report.tuning().foldMetrics())
        .isEqualTo(tuning(estimator(), new Rows(turned).frame(2)).foldMetrics());
  }

  @Test
  void aCancellationEndsAllFolds() {
    context.setJobGroup("doomed", "to be cancelled", false);
    TensorLogisticRegressionCV estimator =
        estimator().setMethod("lbfgs").setTuningListener(step -> context.cancelJobGroup("doomed"));
    assertThatThrownBy(() -> estimator.fit(ROWS.frame(2)))
        .isInstanceOf(SparkException.class)
        .hasMessageContaining("cancelled");
  }

  @Test
  void saysWhatIsWrongWithAFoldOrAFit() {
    Rows rare = Rows.of(new double[] {2, 0, 0, 0, 0, 0, 1}).plus(ROWS);
    FitReport report = FitReport.of(estimator().setMaxIter(1).setRegParam(0.1).fit(rare.frame(2)));
    assertThat(report.tuning().converged()).containsOnly(false);
    assertThat(String.join("\n", report.warnings()))
        .contains(
            "training rows lack a class",
            "lacks '2'",
            "fits did not converge",
            "regParam was ignored");
  }

  @Test
  void refusesWhatCannotBeCrossValidated() {
    Dataset<Row> data = new InFolds(ROWS, 4).frame(1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator().setFoldCol("fold").fit(data))
        .withMessageContaining("fold column 'fold' holds 3.0");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator().setFoldCol("fold").setNumFolds(5).fit(data))
        .withMessageContaining("Fold 4 has none");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator().setFoldCol("absent").fit(data))
        .withMessageContaining("absent");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator().fit(data.limit(0)))
        .withMessageContaining("no rows");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator().setFirth(true).fit(data))
        .withMessageContaining("Firth");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator().setRegParams(new double[] {Double.NaN}));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator().setElasticNetParams(new double[0]));
    assertThatIllegalStateException().isThrownBy(() -> SampleReports.wide(3).tuning());
  }

  @Test
  void worksInASavedPipeline(@TempDir Path folder) throws IOException {
    String path = folder.resolve("pipeline").toString();
    new Pipeline()
        .setStages(new PipelineStage[] {estimator().setSeed(5).setRule("oneStandardError")})
        .save(path);
    Pipeline loaded = Pipeline.load(path);
    TensorLogisticRegressionCV stage = (TensorLogisticRegressionCV) loaded.getStages()[0];
    assertThat(stage.getRegParams()).isEqualTo(PENALTIES);
    assertThat(stage.getSeed()).isEqualTo(5);
    LogisticRegressionModel model = (LogisticRegressionModel) loaded.fit(ROWS.frame(2)).stages()[0];
    assertThat(FitReport.of(model).tuning().rule()).isEqualTo("oneStandardError");
    assertThat(model.transform(ROWS.frame(1)).select("prediction").collectAsList()).hasSize(1200);
    model.save(folder.resolve("model").toString());
    assertThat(LogisticRegressionModel.load(folder.resolve("model").toString()).getRegParam())
        .isEqualTo(model.getRegParam())
        .isPositive();
  }

  @Test
  void everySetterKeepsTheTypeForChains() {
    assertThat(TensorLogisticRegressionCV.class.getMethods())
        .filteredOn(method -> method.getName().matches("set[A-Z].*") && !method.isBridge())
        .filteredOn(method -> LogisticRegression.class.isAssignableFrom(method.getReturnType()))
        .hasSizeGreaterThan(30)
        .allSatisfy(
            method ->
                assertThat(method.getReturnType())
                    .as(method.getName())
                    .isEqualTo(TensorLogisticRegressionCV.class));
  }

  @Test
  void severalFitsReadTheRowsOnceForEachWayOfReadingThem() {
    Dataset<Row> data = ROWS.weighted(1, 3).frame(2);
    TensorLogisticRegression estimator = new TensorLogisticRegression();
    List<ParamMap> maps =
        List.of(
            new ParamMap().put(estimator.regParam().w(0.01)),
            new ParamMap().put(estimator.weightCol().w("weight")),
            new ParamMap().put(estimator.regParam().w(0.1), estimator.elasticNetParam().w(1)),
            new ParamMap().put(estimator.regParam().w(0.1), estimator.family().w("multinomial")),
            new ParamMap().put(estimator.maxIter().w(0), estimator.regParam().w(0.001)));
    LogisticRegression asMllibSeesIt = estimator;
    List<LogisticRegressionModel> models =
        Iterators.toList(asMllibSeesIt.fit(counted(data), Iterators.toScala(maps)));
    assertThat(ROWS_READ).hasValue(2 * ROWS.size());
    for (int i = 0; i < maps.size(); i++) {
      LogisticRegressionModel alone = estimator.fit(data, maps.get(i));
      assertThat(NaiveObjective.coefficients(models.get(i))[0])
          .containsExactly(NaiveObjective.coefficients(alone)[0], within(1e-6));
      assertThat(models.get(i).explainParams()).isEqualTo(alone.explainParams());
      assertThat(models.get(i).parent().uid()).isEqualTo(estimator.uid());
      assertThat(FitReport.of(models.get(i)).warnings()).isEqualTo(FitReport.of(alone).warnings());
    }
  }
}
