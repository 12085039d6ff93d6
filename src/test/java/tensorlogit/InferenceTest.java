package tensorlogit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.Rows;
import tensorlogit.testing.SharedData;

/**
 * Statistics against R 4.2.2's glm, the R packages brglm2 and detectseparation, and statsmodels.
 */
class InferenceTest {

  private static Dataset<Row> csv(String name, String separator, boolean header) {
    return LocalSpark.session()
        .read()
        .option("sep", separator)
        .option("header", header)
        .option("inferSchema", true)
        .option("escape", "\"")
        .option("ignoreLeadingWhiteSpace", true)
        .csv(SharedData.data(name).toString());
  }

  private static FitReport fit(Dataset<Row> table, String formula, boolean firth) {
    // RFormula drops the last level, so descending order makes the first one the baseline, as in R.
    Dataset<Row> data =
        new RFormula()
            .setFormula(formula)
            .setStringIndexerOrderType("alphabetDesc")
            .fit(table)
            .transform(table);
    return FitReport.of(
        new TensorLogisticRegression().setInference(true).setFirth(firth).fit(data));
  }

  private static Coefficient term(FitReport report, String name) {
    return report.coefficients().stream()
        .filter(c -> c.term().equals(name))
        .findAny()
        .orElseThrow();
  }

  private static void assertFit(
      FitReport report, long rows, int rank, double deviance, double nullDeviance) {
    assertThat(report.rows()).isEqualTo(rows);
    FitStatistics statistics = report.statistics();
    assertThat(statistics.rank()).isEqualTo(rank);
    assertThat(statistics.deviance()).isCloseTo(deviance, withinPercentage(1e-5));
    assertThat(statistics.nullDeviance()).isCloseTo(nullDeviance, withinPercentage(1e-5));
    assertThat(statistics.aic()).isCloseTo(deviance + 2 * rank, withinPercentage(1e-5));
  }

  private static void assertTerm(FitReport report, String name, double estimate, double error) {
    assertThat(term(report, name).estimate()).as(name).isCloseTo(estimate, withinPercentage(1e-4));
    assertThat(term(report, name).standardError())
        .as(name)
        .isCloseTo(error, withinPercentage(1e-2));
  }

  @Test
  void admissions() {
    Dataset<Row> table =
        csv("binary.csv", ",", true).withColumn("rank", functions.col("rank").cast("string"));
    FitReport report = fit(table, "admit ~ .", false);
    assertFit(report, 400, 6, 458.5174925, 499.9765176);
    assertTerm(report, Coefficient.INTERCEPT, -3.989979073, 1.139950936);
    assertTerm(report, "gre", 0.002264425786, 0.001093997638);
    assertTerm(report, "gpa", 0.8040375493, 0.3318192979);
    assertTerm(report, "rank_2", -0.6754429280, 0.3164896610);
    assertTerm(report, "rank_3", -1.340203916, 0.3453064182);
    assertTerm(report, "rank_4", -1.551463677, 0.4178316331);
    Coefficient gpa = term(report, "gpa");
    assertThat(gpa.pValue()).isCloseTo(0.0153879, withinPercentage(1e-2));
    assertThat(gpa.lower()).isCloseTo(0.8040375493 - 1.959964 * 0.3318192979, within(1e-5));
    assertThat(report.warnings()).isEmpty();
  }

  @Test
  void titanicWithAPValueFarInTheTail() {
    Dataset<Row> table =
        csv("titanic.csv", ",", true)
            .select("Survived", "Pclass", "Sex", "Age", "SibSp", "Parch", "Fare", "Embarked")
            .na()
            .drop();
    FitReport report = fit(table, "Survived ~ .", false);
    assertFit(report, 712, 9, 632.3430408, 960.9037393);
    assertTerm(report, "Sex_male", -2.638476351, 0.2222564507);
    // R's errors are from the weights of its last iteration but one, which moves so small a p.
    assertThat(Math.log(term(report, "Sex_male").pValue()))
        .isCloseTo(Math.log(1.668244e-32), withinPercentage(1e-2));
  }

  @Test
  void bank() {
    assertFit(fit(csv("bank.csv", ";", true), "y ~ .", false), 4521, 43, 2173.651345, 3231.000238);
  }

  @Test
  void spambaseHasHugeMarginsButIsNotSeparated() {
    FitReport report = fit(csv("spambase.bom-semicolon.data", ";", true), "spam_class ~ .", false);
    assertFit(report, 4601, 58, 1815.765477, 6170.152839);
    assertThat(report.status()).isEqualTo(Status.CONVERGED);
    assertThat(report.gapBound()).isLessThan(1e-12);
  }

  @Test
  void adultIsBothCollinearAndSeparated() {
    Dataset<Row> table =
        csv("adult.data", ",", false).where("_c1 <> '?' and _c6 <> '?' and _c13 <> '?'");
    FitReport report =
        fit(
            table.toDF(IntStream.range(0, 15).mapToObj(j -> "c" + j).toArray(String[]::new)),
            "c14 ~ .",
            false);
    assertFit(report, 30162, 96, 19485.7722, 33850.70852);
    assertThat(report.diagnosis().separatedFeatures())
        .containsExactlyInAnyOrder(
            "c1_Without-pay",
            "c3_Preschool",
            "c13_Holand-Netherlands",
            "c13_Outlying-US(Guam-USVI-etc)");
    assertThat(report.diagnosis().collinearFeatures())
        .singleElement()
        .satisfies(group -> assertThat(group).contains("c4", "c3_Masters"));
    assertThat(term(report, "c4").standardError()).isNull();
    assertThat(term(report, "c0").standardError()).isPositive();
  }

  @Test
  void wdbcIsCompletelySeparated() {
    FitReport report = fit(csv("wdbc.data", ",", true), "Diag ~ . - ID", false);
    assertThat(report.status()).isEqualTo(Status.SEPARATED);
    assertThat(report.diagnosis().completeSeparation()).isTrue();
    assertThat(report.cost().hessianPasses()).isLessThanOrEqualTo(20);
    assertThat(report.whyNoInference()).contains("perfectly");
  }

  @Test
  void endometrialIsSeparatedByOneFeature() {
    FitReport report = fit(csv("endometrial.csv", ",", true), "HG ~ .", false);
    assertThat(report.status()).isEqualTo(Status.SEPARATED);
    assertThat(report.diagnosis()).isEqualTo(new Diagnosis(13, false, List.of("NV"), List.of()));
    assertThat(report.warnings())
        .singleElement()
        .asString()
        .contains("13 rows", "'NV'", "regParam or firth");
    assertTerm(report, Coefficient.INTERCEPT, 4.3045178, 1.6373);
    assertTerm(report, "PI", -0.0421834, 0.044332);
    assertTerm(report, "EH", -2.9026056, 0.84555);
    assertThat(term(report, "NV").standardError()).isNull();
  }

  @Test
  void firthKeepsItFinite() {
    FitReport report = fit(csv("endometrial.csv", ",", true), "HG ~ .", true);
    assertThat(report.status()).isEqualTo(Status.CONVERGED);
    assertThat(report.gapBound()).isNull();
    assertThat(report.coefficients().stream().mapToDouble(Coefficient::estimate).toArray())
        .containsExactly(new double[] {3.77456, 2.92927, -0.03475, -2.60416}, within(5e-6));
    assertThat(report.coefficients().stream().mapToDouble(Coefficient::standardError).toArray())
        .containsExactly(new double[] {1.48869, 1.55076, 0.03958, 0.77602}, within(5e-6));
  }

  /** In a table of counts, Firth's estimates are those with a half added to each cell. */
  @Test
  void firthAddsAHalfToEachCellEvenWithARepeatedFeature() {
    Rows rows = Rows.of(new double[][] {{0, 0, 0}, {1, 0, 0}, {1, 1, 1}}).weighted(9000, 2, 5);
    FitReport report =
        FitReport.of(
            new TensorLogisticRegression()
                .setFirth(true)
                .setWeightCol("weight")
                .fit(rows.frame(2)));
    double intercept = Math.log(2.5 / 9000.5);
    double slope = Math.log(5.5 / 0.5) - intercept;
    assertThat(report.status()).isEqualTo(Status.CONVERGED);
    assertThat(report.coefficients().stream().mapToDouble(Coefficient::estimate).toArray())
        .containsExactly(new double[] {intercept, slope / 2, slope / 2}, within(1e-7));
  }

  /**
   * The figures are from statsmodels 0.15's MNLogit on these rows, each repeated as often as its
   * weight, with its estimates and covariance mapped from a baseline class to a sum of zero.
   */
  @Test
  void multinomialErrorsAreThoseOfTheSumToZeroCoefficients() {
    double[][] table =
        IntStream.range(0, 90)
            .mapToObj(
                i ->
                    new double[] {
                      (i * 5 % 7 + Math.floorDiv(i * 7 % 11, 4)) % 3, i * 7 % 11, i * i % 13 / 4.0
                    })
            .toArray(double[][]::new);
    Dataset<Row> data = Rows.of(table).weighted(1, 2, 3).frame(2);
    FitReport report =
        FitReport.of(
            new TensorLogisticRegression().setWeightCol("weight").setInference(true).fit(data));

    assertThat(report.coefficients().stream().mapToDouble(Coefficient::estimate).toArray())
        .containsExactly(
            new double[] {
              0.4078716917,
              -0.0603881375,
              -0.0335749438,
              -0.2767404078,
              0.0249705553,
              0.0927517525,
              -0.1311312840,
              0.0354175822,
              -0.0591768088
            },
            within(1e-9));
    assertThat(report.coefficients().stream().mapToDouble(Coefficient::standardError).toArray())
        .containsExactly(
            new double[] {
              0.2402710452,
              0.0330888507,
              0.0992020330,
              0.2571349023,
              0.0334666246,
              0.1004055249,
              0.2548764010,
              0.0337527018,
              0.1014888225
            },
            within(1e-9));
    assertFit(report, 90, 6, 390.7814756957, 395.0701687427);
    assertThat(report.statistics().bic()).isCloseTo(421.9392168010, within(1e-8));
  }

  @Test
  void withoutInferenceTheProofCostsOneLightPassAtMost() {
    Dataset<Row> data = Rows.random(new Random(1), 500, 4, 2, 0).frame(2);
    List<TracePoint> heard = new ArrayList<>();
    FitReport report =
        FitReport.of(new TensorLogisticRegression().setProgressListener(heard::add).fit(data));
    assertThat(report.gapBound()).isNotNull();
    assertThat(report.cost().passes() - heard.get(heard.size() - 1).passes()).isBetween(0, 1);
    assertThat(report.cost().hessianPasses())
        .isEqualTo(heard.get(heard.size() - 1).hessianPasses());
    assertThat(report.whyNoInference()).contains("set inference to true");
  }
}
