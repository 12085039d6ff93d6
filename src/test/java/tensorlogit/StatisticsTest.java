package tensorlogit;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.BinaryAttribute;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.NaiveGlm;
import tensorlogit.testing.NaiveGlm.Case;

/** Offsets, counts, sandwiches and tests of columns from the estimator, against naive formulas. */
class StatisticsTest {
  private static final List<String> NAMES =
      List.of("x", "year", "job_blue_collar", "job_clerk", "job_none");

  private enum Label {
    CLASS,
    COUNT,
    SHARE
  }

  /** Each x is 1 and then the features of {@link #NAMES}. */
  private static List<Case> draw(
      long seed, int classes, Label label, boolean offsets, int clusters) {
    Random random = new Random(seed);
    List<Case> rows = new ArrayList<>();
    for (int i = 0; i < 700; i++) {
      double[] x = {1, random.nextGaussian(), 20 + random.nextInt(9), 0, 0, 0};
      int job = random.nextInt(4);
      if (job > 0) {
        x[2 + job] = 1;
      }
      double offset = offsets ? random.nextGaussian() - 1 : 0;
      double chance = 1 / (1 + Math.exp(-x[1] - x[3] - offset));
      double[] counts = new double[classes];
      for (int trial = label == Label.COUNT ? random.nextInt(7) : label == Label.SHARE ? 4 : 1;
          trial > 0;
          trial--) {
        counts[random.nextDouble() < chance ? 1 + random.nextInt(classes - 1) : 0] +=
            label == Label.SHARE ? 0.25 : 1;
      }
      rows.add(new Case(x, counts, random.nextInt(10) * 0.7, offset, random.nextInt(clusters)));
    }
    return rows;
  }

  /** Vectors of more than the named features are sparse, and have nothing in the others. */
  private static Dataset<Row> frame(List<Case> rows, Label label, int size) {
    Attribute[] attributes =
        IntStream.range(0, size)
            .mapToObj(
                j ->
                    j >= 2 && j < NAMES.size()
                        ? BinaryAttribute.defaultAttr().withName(NAMES.get(j))
                        : NumericAttribute.defaultAttr().withName(j < 2 ? NAMES.get(j) : "f" + j))
            .toArray(Attribute[]::new);
    StructType schema =
        new StructType()
            .add("label", "double")
            .add(new AttributeGroup("features", attributes).toStructField())
            .add("w", "double")
            .add("o", "double")
            .add("n", "double")
            .add("g", "string");
    List<Row> all = new ArrayList<>();
    for (Case row : rows) {
      Vector x = Vectors.dense(Arrays.copyOfRange(row.x(), 1, 1 + size));
      double y = label == Label.CLASS ? Vectors.dense(row.counts()).argmax() : row.counts()[1];
      all.add(
          RowFactory.create(
              y,
              size > NAMES.size() ? x.toSparse() : x,
              row.weight(),
              row.offset(),
              Arrays.stream(row.counts()).sum(),
              "c" + row.cluster()));
    }
    SparkSession spark = LocalSpark.session();
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(all, 3), schema);
  }

  private static TensorLogisticRegression estimator(Label label, boolean offsets) {
    return new TensorLogisticRegression()
        .setWeightCol("w")
        .setOffsetCol(offsets ? "o" : "")
        .setTrialsCol(label == Label.COUNT ? "n" : "")
        .setFractional(label == Label.SHARE);
  }

  private static void assertClose(double actual, double expected) {
    assertThat(actual).isCloseTo(expected, within(1e-7 * Math.abs(expected) + 1e-10));
  }

  @ParameterizedTest
  @CsvSource({
    "2, CLASS, true, model, 1, 5, false", "2, COUNT, true, model, 1, 5, false",
        "2, COUNT, false, robust, 1, 5, false",
    "2, SHARE, true, model, 1, 5, false", "2, COUNT, true, cluster, 300, 900, false",
        "2, COUNT, true, cluster, 40, 5, true",
    "3, CLASS, false, model, 1, 5, false", "3, CLASS, false, robust, 1, 900, false",
        "4, CLASS, false, cluster, 50, 5, false",
    "3, CLASS, false, cluster, 5, 5, false"
  })
  void agreesWithNaiveFormulas(
      int classes,
      Label label,
      boolean offsets,
      String errors,
      int clusters,
      int size,
      boolean firth) {
    List<Case> rows = draw(31L * classes + clusters, classes, label, offsets, clusters);
    TensorLogisticRegression estimator =
        estimator(label, offsets)
            .setInference(true)
            .setFirth(firth)
            .setCovarianceType(errors.equals("robust") ? "robust" : "model")
            .setClusterCol(errors.equals("cluster") ? "g" : "")
            .setReferenceClass(classes > 2 ? "0" : "");
    FitReport report = FitReport.of(estimator.fit(frame(rows, label, size)));

    int width = 1 + NAMES.size();
    int[] lines =
        IntStream.range(0, (classes - 1) * width)
            .map(i -> (i / width + (classes > 2 ? 1 : 0)) * (size + 1) + i % width)
            .toArray();
    double[] estimates =
        Arrays.stream(lines).mapToDouble(i -> report.coefficients().get(i).estimate()).toArray();
    NaiveGlm naive = new NaiveGlm(rows);
    if (firth) {
      assertThat(estimates).containsExactly(naive.estimates(), within(0.02));
      naive.moveTo(estimates);
    }
    assertThat(estimates).containsExactly(naive.estimates(), within(1e-7));
    RealMatrix expected =
        errors.equals("model") && label != Label.SHARE
            ? naive.covariance()
            : naive.sandwich(errors.equals("cluster"));
    double[][] covariance = Objects.requireNonNull(report.covariance());
    for (int i = 0; i < lines.length; i++) {
      for (int j = 0; j < lines.length; j++) {
        assertClose(covariance[lines[i]][lines[j]], expected.getEntry(i, j));
      }
    }

    FitStatistics fit = Objects.requireNonNull(report.statistics());
    assertClose(fit.deviance(), naive.deviance());
    assertClose(
        fit.nullDeviance(),
        new NaiveGlm(
                rows.stream()
                    .map(r -> new Case(new double[] {1}, r.counts(), r.weight(), r.offset(), 0))
                    .toList())
            .deviance());
    if (classes == 2 && label != Label.SHARE) {
      assertClose(fit.aic(), naive.aic());
    }
    assertThat(report.rows())
        .isEqualTo(
            rows.stream().filter(r -> r.weight() * Arrays.stream(r.counts()).sum() > 0).count());

    int[] levels = IntStream.range(0, lines.length).filter(i -> i % width >= 3).toArray();
    RealVector b =
        new ArrayRealVector(Arrays.stream(levels).mapToDouble(i -> estimates[i]).toArray());
    SingularValueDecomposition parts =
        new SingularValueDecomposition(expected.getSubMatrix(levels, levels));
    int rank = errors.equals("cluster") ? Math.min(levels.length, clusters - 1) : levels.length;
    double chiSquare =
        IntStream.range(0, rank)
            .mapToDouble(
                k ->
                    Math.pow(parts.getU().getColumnVector(k).dotProduct(b), 2)
                        / parts.getSingularValues()[k])
            .sum();
    assertThat(report.termTests())
        .singleElement()
        .satisfies(
            test -> {
              assertThat(test.column()).isEqualTo("job");
              assertThat(test.degreesOfFreedom()).isEqualTo(rank);
              assertClose(test.chiSquare(), chiSquare);
            });
  }

  @Test
  void aColumnsTestDoesNotDependOnTheReferenceClass() {
    Dataset<Row> data = frame(draw(1, 3, Label.CLASS, false, 9), Label.CLASS, 5);
    TensorLogisticRegression estimator = estimator(Label.CLASS, false).setCovarianceType("robust");
    TermTest centred = FitReport.of(estimator.fit(data)).termTests().get(0);
    TermTest against = FitReport.of(estimator.setReferenceClass(2).fit(data)).termTests().get(0);
    assertThat(centred.degreesOfFreedom()).isEqualTo(against.degreesOfFreedom()).isEqualTo(6);
    assertClose(centred.chiSquare(), against.chiSquare());
  }

  @Test
  void exactArithmeticHasTheSandwichToo() {
    List<Case> rows = draw(2, 2, Label.COUNT, true, 60);
    // A column that all but repeats another leaves the other coefficients what they were.
    List<Case> close =
        rows.stream()
            .map(
                r -> {
                  double[] x = r.x().clone();
                  x[1] = Math.rint(1024 * x[1]) / 1024;
                  double[] mixed = x.clone();
                  mixed[2] = x[1] + 0x1p-30 * x[2];
                  r.x()[1] = x[1];
                  return new Case(mixed, r.counts(), r.weight(), r.offset(), r.cluster());
                })
            .toList();
    FitReport report =
        FitReport.of(
            estimator(Label.COUNT, true).setClusterCol("g").fit(frame(close, Label.COUNT, 5)));
    assertThat(report.solver().details()).containsKey("exactIterations");
    RealMatrix expected = new NaiveGlm(rows).sandwich(true);
    double[][] covariance = Objects.requireNonNull(report.covariance());
    assertClose(covariance[3][4], expected.getEntry(3, 4));
    assertClose(covariance[2][2], 0x1p60 * expected.getEntry(2, 2));
  }

  @Test
  void scoringAppliesTheOffsetOrRefuses(@TempDir Path folder) throws IOException {
    List<Case> rows = draw(3, 2, Label.COUNT, true, 9);
    Dataset<Row> data = frame(rows, Label.COUNT, 5);
    PipelineModel fitted =
        new Pipeline()
            .setStages(new PipelineStage[] {estimator(Label.COUNT, true).setThreshold(0.3)})
            .fit(data);
    LogisticRegressionModel model = (LogisticRegressionModel) fitted.stages()[0];
    String path = folder.resolve("pipeline").toString();
    fitted.save(path);
    NaiveGlm naive = new NaiveGlm(rows);
    Dataset<Row> scored = PipelineModel.load(path).transform(data);
    assertThat(scored.schema())
        .isEqualTo(
            ((OffsetLogisticRegressionModel) model).withoutOffset().transform(data).schema());
    List<Row> predictions = scored.select("probability", "prediction").collectAsList();
    double correct = 0;
    double total = 0;
    for (int i = 0; i < rows.size(); i++) {
      Case row = rows.get(i);
      double p = naive.probabilities(row)[1];
      assertClose(predictions.get(i).<Vector>getAs(0).apply(1), p);
      assertThat(predictions.get(i).getDouble(1)).isEqualTo(p > 0.3 ? 1 : 0);
      correct += row.weight() * row.counts()[p > 0.3 ? 1 : 0];
      total += row.weight() * Arrays.stream(row.counts()).sum();
    }
    assertClose(model.summary().accuracy(), correct / total);

    assertThatThrownBy(() -> model.transform(data.drop("o")))
        .hasMessageContaining("offset")
        .hasMessageContaining("'o'");
    assertThatThrownBy(() -> model.transform(data.withColumn("o", lit(Double.NaN))).collect())
        .hasStackTraceContaining("cannot be scored");
    assertThatThrownBy(() -> model.predict(Vectors.zeros(5))).hasMessageContaining("offset");
    assertThatThrownBy(() -> model.predictProbability(Vectors.zeros(5)))
        .hasMessageContaining("offset");
    String alone = folder.resolve("model").toString();
    model.save(alone);
    assertThatThrownBy(() -> LogisticRegressionModel.load(alone))
        .hasMessageContaining("OffsetLogisticRegressionModel");
  }

  @Test
  void crossValidationKeepsOffsetsCountsAndFreeFeatures() {
    List<Case> rows = draw(4, 2, Label.COUNT, true, 2);
    Dataset<Row> data = frame(rows, Label.COUNT, 5);
    TensorLogisticRegression plain =
        estimator(Label.COUNT, true)
            .setClusterCol("g")
            .setElasticNetParam(1)
            .setPenaltyFactors(new double[] {0, 1, 2, 1, 1});
    Tuning tuning =
        FitReport.of(
                plain
                    .copyValues(new TensorLogisticRegressionCV(), ParamMap.empty())
                    .setNumFolds(2)
                    .fit(data))
            .tuning();
    assertThat(tuning.nonZeros()).startsWith(1);
    assertThat(tuning.nonZeros()[1]).isGreaterThan(1);

    // Two clusters can only be the two folds.
    double mean = 0;
    for (int cluster = 0; cluster < 2; cluster++) {
      LogisticRegressionModel model =
          plain
              .setRegParam(tuning.regParams()[4])
              .fit(data.filter(col("g").notEqual("c" + cluster)));
      double loss = 0;
      double weight = 0;
      for (Case row : rows) {
        double margin =
            row.offset()
                + model.intercept()
                + model.coefficients().dot(Vectors.dense(Arrays.copyOfRange(row.x(), 1, 6)));
        for (int k = 0; k < 2 && row.cluster() == cluster; k++) {
          loss += row.weight() * row.counts()[k] * Math.log1p(Math.exp((1 - 2 * k) * margin));
          weight += row.weight() * row.counts()[k];
        }
      }
      mean += loss / weight / 2;
    }
    assertClose(tuning.meanMetrics()[4], mean);
  }

  @Test
  void whatHasNoMeaningIsRefused() {
    Dataset<Row> counts = frame(draw(5, 2, Label.COUNT, true, 1), Label.COUNT, 5);
    Map<String, TensorLogisticRegression> refusals =
        Map.of(
            "both a count", estimator(Label.COUNT, false).setFractional(true),
            "two classes", estimator(Label.CLASS, true),
            "binomial fits", estimator(Label.COUNT, false).setFamily("multinomial"),
            "no reference class", estimator(Label.COUNT, false).setReferenceClass(1),
            "none of the label's classes", estimator(Label.CLASS, false).setReferenceClass("bus"),
            "between 0 and 1", estimator(Label.SHARE, false),
            "The trials column 'o'", estimator(Label.COUNT, false).setTrialsCol("o"),
            "1 penaltyFactors for 5",
                estimator(Label.COUNT, false).setPenaltyFactors(new double[] {1}),
            "the same cluster", estimator(Label.COUNT, false).setClusterCol("g"));
    assertThat(FitReport.of(estimator(Label.CLASS, false).fit(counts)).warnings())
        .anyMatch(sentence -> sentence.contains("out of 'n', set trialsCol"));
    refusals.forEach(
        (words, estimator) ->
            assertThatThrownBy(() -> estimator.fit(counts))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(words));
  }
}
