package tensorlogit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkException;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.classification.OneVsRest;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.ml.tuning.TrainValidationSplit;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.Rows;

class SparkMlConventionsTest {
  private static final Rows BINARY = Rows.random(new Random(1), 300, 3, 2, 0);

  @Test
  void aPipelineThatHoldsTheEstimatorIsSavedLoadedAndFitted(@TempDir Path folder)
      throws IOException {
    Dataset<Row> table =
        LocalSpark.session()
            .range(200)
            .selectExpr(
                "id % 7 as age",
                "if(id % 3 = 0, 'x', 'y') as kind", "if(id * id % 11 < 4, 'no', 'yes') as sold");
    TensorLogisticRegression estimator =
        new TensorLogisticRegression()
            .setLabelCol("target")
            .setMethod("newton")
            .setRegParam(0.01)
            .setElasticNetParam(0.5)
            .setUpperBoundsOnCoefficients(
                Matrices.dense(1, 2, new double[] {Double.POSITIVE_INFINITY, 0}));
    String path = folder.resolve("pipeline").toString();
    new Pipeline()
        .setStages(
            new PipelineStage[] {
              new RFormula().setFormula("sold ~ .").setLabelCol("target"), estimator
            })
        .save(path);

    Pipeline loaded = Pipeline.load(path);
    TensorLogisticRegression stage = (TensorLogisticRegression) loaded.getStages()[1];
    assertThat(stage.explainParams())
        .isEqualTo(
            estimator
                .explainParams()
                .replace("Infinity  0.0", stage.getUpperBoundsOnCoefficients().toString().trim()));
    PipelineModel fitted = loaded.fit(table);
    FitReport report = FitReport.of((LogisticRegressionModel) fitted.stages()[1]);
    assertThat(report.solver().method()).isEqualTo("newton");
    assertThat(report.features()).containsExactly("age", "kind_y");
    assertThat(report.classes()).containsExactlyInAnyOrder("no", "yes");

    String fittedPath = folder.resolve("fitted").toString();
    fitted.save(fittedPath);
    assertThat(
            PipelineModel.load(fittedPath).transform(table).select("probability").collectAsList())
        .isEqualTo(fitted.transform(table).select("probability").collectAsList());
  }

  @Test
  void anEstimatorSavedByTheFirstReleaseLoads() {
    TensorLogisticRegression loaded =
        TensorLogisticRegression.load(
            Path.of("src/test/resources/estimator-0.1.0").toAbsolutePath().toString());
    assertThat(loaded.getRegParam()).isEqualTo(0.25);
    assertThat(loaded.getOrder()).isEqualTo(2);
    assertThat(loaded.getInference()).isTrue();
    assertThat(FitReport.of(loaded.fit(BINARY.frame(1))).solver().order()).isEqualTo(2);
  }

  @Test
  void anEstimatorSavedByMllibLoadsAsOurs(@TempDir Path folder) throws IOException {
    LogisticRegression stock =
        new LogisticRegression()
            .setRegParam(0.25)
            .setWeightCol("weight")
            .setUpperBoundsOnIntercepts(Vectors.dense(-1));
    String path = folder.resolve("estimator").toString();
    stock.save(path);

    TensorLogisticRegression loaded = TensorLogisticRegression.load(path);
    assertThat(loaded.uid()).isEqualTo(stock.uid());
    assertThat(loaded.explainParams().lines()).containsAll(stock.explainParams().lines().toList());
    assertThat(loaded.isSet(loaded.maxIter())).isFalse();
    LogisticRegressionModel model = loaded.fit(BINARY.frame(1));
    assertThat(FitReport.of(model).solver().method()).isEqualTo("tensor");
    assertThat(model.intercept()).isEqualTo(-1);

    String fitted = Path.of("src/test/resources/models/format-1").toAbsolutePath().toString();
    assertThatThrownBy(() -> TensorLogisticRegression.load(fitted))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("holds a LogisticRegressionModel");
  }

  @Test
  void boundedMultinomialInterceptsAreAsNearToCentredAsTheyMayBe() {
    Dataset<Row> data = Rows.random(new Random(5), 400, 3, 3, 0).frame(1);
    double none = Double.NEGATIVE_INFINITY;
    TensorLogisticRegression estimator =
        new TensorLogisticRegression()
            .setRegParam(0.01)
            .setLowerBoundsOnCoefficients(Matrices.zeros(3, 3));
    double[] centred = estimator.fit(data).interceptVector().toArray();
    assertThat(Arrays.stream(centred).sum()).isCloseTo(0, within(1e-12));
    estimator.setLowerBoundsOnIntercepts(Vectors.dense(none, -50, none));
    assertThat(estimator.fit(data).interceptVector().toArray())
        .containsExactly(centred, within(1e-5));
    estimator.setLowerBoundsOnIntercepts(Vectors.dense(none, centred[1] + 2, none));
    assertThat(estimator.fit(data).interceptVector().toArray())
        .containsExactly(Arrays.stream(centred).map(b -> b + 2).toArray(), within(1e-5));
  }

  @Test
  void everyParamOfMllibsIsOursToo() {
    TensorLogisticRegression ours = new TensorLogisticRegression();
    assertThat(new LogisticRegression().params())
        .hasSize(21)
        .allMatch(param -> ours.hasParam(param.name()));
    assertThat(ours.explainParams()).contains("method: ", "order: ", "inference: ", "firth: ");
    assertThat(
            Arrays.stream(LogisticRegression.class.getMethods())
                .filter(
                    m ->
                        m.getName().startsWith("set")
                            && m.getParameterCount() == 1
                            && !m.getName().equals("setDefault")
                            && !m.getName().equals("set")))
        .allSatisfy(
            setter ->
                assertThat(
                        TensorLogisticRegression.class
                            .getMethod(setter.getName(), setter.getParameterTypes())
                            .getReturnType())
                    .isEqualTo(TensorLogisticRegression.class));
  }

  @Test
  void tuningPicksTheBetterPenalty() {
    Dataset<Row> data = BINARY.withFeature(e -> e.label() + e.features().apply(0) % 1).frame(2);
    TensorLogisticRegression estimator = new TensorLogisticRegression();
    ParamMap[] grid =
        new ParamGridBuilder().addGrid(estimator.regParam(), new double[] {100, 0.01}).build();
    var evaluator = new MulticlassClassificationEvaluator().setMetricName("logLoss");
    var crossed =
        new CrossValidator()
            .setEstimator(estimator)
            .setEstimatorParamMaps(grid)
            .setEvaluator(evaluator)
            .setNumFolds(2)
            .setParallelism(2)
            .fit(data);
    var split =
        new TrainValidationSplit()
            .setEstimator(estimator)
            .setEstimatorParamMaps(grid)
            .setEvaluator(evaluator)
            .fit(data);
    for (Object best : List.of(crossed.bestModel(), split.bestModel())) {
      assertThat(((LogisticRegressionModel) best).getRegParam()).isEqualTo(0.01);
      assertThat(FitReport.of((LogisticRegressionModel) best).gapBound()).isLessThan(1e-12);
    }
  }

  @Test
  void oneVsRestFitsEachClass() {
    Rows rows = Rows.random(new Random(2), 300, 3, 3, 0);
    var model = new OneVsRest().setClassifier(new TensorLogisticRegression()).fit(rows.frame(2));
    LogisticRegressionModel alone =
        new TensorLogisticRegression().fit(rows.mapLabels(y -> y == 2 ? 1 : 0).frame(2));
    assertThat(((LogisticRegressionModel) model.models()[2]).coefficients())
        .isEqualTo(alone.coefficients());
  }

  @Test
  void theSummaryIsMllibsEvenWithoutOutputColumns() {
    Dataset<Row> data = BINARY.weighted(1, 3).frame(2);
    var ours =
        new TensorLogisticRegression()
            .setWeightCol("weight")
            .setProbabilityCol("")
            .setPredictionCol("")
            .fit(data);
    var stock = new LogisticRegression().setWeightCol("weight").setTol(1e-12).fit(data);
    assertThat(ours.binarySummary().areaUnderROC())
        .isCloseTo(stock.binarySummary().areaUnderROC(), within(1e-6));
    assertThat(ours.summary().accuracy()).isEqualTo(stock.summary().accuracy());
    double[] history = ours.summary().objectiveHistory();
    assertThat(history[0]).isCloseTo(stock.summary().objectiveHistory()[0], within(1e-12));
    assertThat(history[history.length - 1]).isEqualTo(FitReport.of(ours).objective());
    assertThat(ours.summary().totalIterations()).isEqualTo(FitReport.of(ours).cost().iterations());
    assertThat(FitReport.of(ours.copy(ParamMap.empty()))).isSameAs(FitReport.of(ours));
  }

  @Test
  void labelsAndWeightsMayHaveAnyNumericType() {
    Dataset<Row> data = BINARY.weighted(1, 2).frame(1);
    TensorLogisticRegression estimator = new TensorLogisticRegression().setWeightCol("weight");
    double expected = estimator.fit(data).intercept();
    for (String type : List.of("byte", "long", "float", "decimal(3,1)")) {
      Dataset<Row> cast =
          data.withColumn("label", functions.col("label").cast(type))
              .withColumn("weight", functions.col("weight").cast(type));
      assertThat(estimator.fit(cast).intercept()).as(type).isEqualTo(expected);
    }
  }

  @Test
  void jobsAreDescribedAndTheUsersDescriptionIsRestored() throws TimeoutException {
    SparkContext context = LocalSpark.session().sparkContext();
    List<String> seen = new CopyOnWriteArrayList<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart job) {
            seen.add(job.properties().getProperty("spark.job.description"));
          }
        };
    context.listenerBus().waitUntilEmpty();
    context.addSparkListener(listener);
    context.setJobDescription("nightly");
    try {
      FitReport report =
          FitReport.of(new TensorLogisticRegression().setDriverFitMB(0).fit(BINARY.frame(2)));
      context.listenerBus().waitUntilEmpty();
      assertThat(seen)
          .hasSize(report.cost().sparkJobs())
          .allMatch(text -> text.startsWith("nightly - tensorlogit_"));
      assertThat(seen.get(1)).endsWith("job 2: gradient and Hessian");
      assertThat(context.getLocalProperty("spark.job.description")).isEqualTo("nightly");
    } finally {
      context.setJobDescription(null);
      context.removeSparkListener(listener);
    }
  }

  @Test
  void cancellingAJobStopsTheFitAndFreesItsCache() {
    SparkContext context = LocalSpark.session().sparkContext();
    int cachedBefore = context.getPersistentRDDs().size();
    SparkListener canceller =
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart job) {
            context.cancelJobGroup("doomed");
          }
        };
    List<Integer> cachedDuring = new ArrayList<>();
    // A fit of hundreds of jobs, each of which is asked to stop as soon as it has begun.
    Rows slow =
        Rows.random(new Random(3), 2000, 30, 4, 0)
            .mapFeatures(
                x -> {
                  Arrays.parallelPrefix(x, Double::sum);
                  return x;
                });
    TensorLogisticRegression estimator =
        new TensorLogisticRegression()
            .setDriverFitMB(0)
            .setMethod("lbfgs")
            .setTol(0)
            .setProgressListener(
                point -> {
                  if (point.iteration() == 1) {
                    cachedDuring.add(context.getPersistentRDDs().size());
                    context.addSparkListener(canceller);
                  }
                });
    context.setJobGroup("doomed", "to be cancelled", true);
    try {
      assertThatThrownBy(() -> estimator.fit(slow.frame(8)))
          .isInstanceOf(SparkException.class)
          .hasMessageContaining("cancelled");
    } finally {
      context.clearJobGroup();
      context.removeSparkListener(canceller);
    }
    assertThat(cachedDuring).containsExactly(cachedBefore + 1);
    assertThat(context.getPersistentRDDs().size()).isEqualTo(cachedBefore);
  }
}
