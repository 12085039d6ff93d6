package tensorlogit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.optimize.Status;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.RandomProblem;
import tensorlogit.testing.Rows;

/** The same data and params, given to MLlib run to exhaustion and to us with our defaults. */
class MllibDifferentialTest {

  static IntStream seeds() {
    // MLlib itself fails, with an index out of range, on bounds when every label is 0.
    return IntStream.range(0, Integer.getInteger("trials", 40))
        .filter(
            seed -> {
              ModelSpec model = RandomProblem.draw(seed, true).model();
              return model.classes() > 1 || model.bounds() == null;
            });
  }

  @Test
  void theDrawsCoverTheAwkwardCases() {
    List<Rows> drawn = seeds().mapToObj(seed -> RandomProblem.draw(seed, true).rows()).toList();
    ToLongFunction<Rows> labels =
        rows -> rows.examples().stream().map(Rows.Example::label).distinct().count();
    assertThat(drawn)
        .anyMatch(rows -> rows.examples().stream().anyMatch(e -> e.weight() == 0), "weights")
        .anyMatch(rows -> isConstant(rows, rows.features() - 1), "a constant column")
        .anyMatch(rows -> labels.applyAsLong(rows) == 1, "one label")
        .anyMatch(
            rows -> labels.applyAsLong(rows) > 1 && labels.applyAsLong(rows) < rows.classes(),
            "an absent class");
  }

  private static boolean isConstant(Rows rows, int column) {
    return rows.examples().stream()
            .filter(e -> e.weight() > 0)
            .map(e -> e.features().apply(column))
            .distinct()
            .count()
        == 1;
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void weAreNeverWorseAndAgreeWhereTheOptimumExists(int seed) {
    RandomProblem problem = RandomProblem.draw(seed, true);
    Rows rows = problem.rows();
    Dataset<Row> data = rows.frame(1);
    LogisticRegressionModel ours =
        configure(new TensorLogisticRegression(), problem, seed).fit(data);
    LogisticRegressionModel stock =
        configure(new LogisticRegression(), problem, seed).setTol(0).setMaxIter(120).fit(data);
    FitReport report = FitReport.of(ours);
    NaiveObjective objective = NaiveObjective.of(rows, problem.model());
    double ourValue = objective.at(NaiveObjective.coefficients(ours));
    double stockValue = objective.at(NaiveObjective.coefficients(stock));

    assertThat(report.status().stoppedShort()).isFalse();
    assertThat(ourValue).isLessThanOrEqualTo(stockValue + 1e-9);
    assertThat(report.objective()).isCloseTo(ourValue, within(1e-12));
    assertThat(ours.numClasses()).isEqualTo(stock.numClasses());
    assertThat(ours.coefficientMatrix().numRows()).isEqualTo(stock.coefficientMatrix().numRows());
    assertWithinBounds(NaiveObjective.coefficients(ours), problem);
    if (report.status() == Status.CONVERGED) {
      if (stockValue > ourValue + 1e-11) {
        // MLlib stopped short: under bounds it gives up at a gradient of 1e-5, and it chases an
        // absent class for ever. From our answer it must then find nowhere else to go.
        stock =
            configure(new LogisticRegression(), problem, seed)
                .setTol(0)
                .setMaxIter(20)
                .setInitialModel(ours)
                .fit(data);
      }
      for (Rows.Example e : rows.examples()) {
        if (e.weight() > 0) {
          assertThat(ours.predictProbability(e.features()).toArray())
              .containsExactly(stock.predictProbability(e.features()).toArray(), within(1e-5));
          assertThat(ours.predict(e.features())).isEqualTo(stock.predict(e.features()));
        }
      }
    }
    if (report.status() == Status.CONVERGED
        && report.warnings().isEmpty()
        && isUnique(problem.model())) {
      double[][] expected = NaiveObjective.coefficients(stock);
      for (int k = 0; k < expected.length; k++) {
        assertThat(NaiveObjective.coefficients(ours)[k]).containsExactly(expected[k], within(1e-4));
      }
    }
  }

  /** A pure L1 penalty can share effects out in many ways, and bounds switch the centring off. */
  private static boolean isUnique(ModelSpec model) {
    return model.elasticNet() < 1 && model.bounds() == null;
  }

  private static void assertWithinBounds(double[][] coefficients, RandomProblem problem) {
    ModelSpec.Bounds bounds = problem.model().bounds();
    for (int k = 0; k < coefficients.length && bounds != null; k++) {
      for (int j = 0; j < coefficients[k].length; j++) {
        boolean constant = j < problem.rows().features() && isConstant(problem.rows(), j);
        assertThat(coefficients[k][j])
            .isBetween(constant ? 0 : bounds.lower()[k][j], constant ? 0 : bounds.upper()[k][j]);
      }
    }
  }

  private static LogisticRegression configure(
      LogisticRegression estimator, RandomProblem problem, int seed) {
    ModelSpec model = problem.model();
    Random random = new Random(seed * 31L);
    estimator
        .setWeightCol("weight")
        .setFamily(model.multinomial() ? "Multinomial" : random.nextBoolean() ? "auto" : "binomial")
        .setFitIntercept(model.fitIntercept())
        .setStandardization(model.standardization())
        .setRegParam(model.regParam())
        .setElasticNetParam(model.elasticNet())
        .setAggregationDepth(2 + random.nextInt(2))
        .setMaxBlockSizeInMB(random.nextInt(2) * 0.001);
    if (model.classes() == 2 && !model.multinomial()) {
      estimator.setThreshold(random.nextDouble());
    } else if (model.classes() > 1) {
      estimator.setThresholds(random.doubles(model.classes(), 0.1, 1).toArray());
    }
    ModelSpec.Bounds bounds = model.bounds();
    if (bounds != null) {
      estimator
          .setLowerBoundsOnCoefficients(matrix(bounds.lower()))
          .setUpperBoundsOnCoefficients(matrix(bounds.upper()));
      if (model.fitIntercept()) {
        estimator
            .setLowerBoundsOnIntercepts(last(bounds.lower()))
            .setUpperBoundsOnIntercepts(last(bounds.upper()));
      }
    }
    return estimator;
  }

  private static Matrix matrix(double[][] rows) {
    int features = rows[0].length - 1;
    double[] values =
        Arrays.stream(rows).flatMapToDouble(row -> Arrays.stream(row, 0, features)).toArray();
    return new DenseMatrix(rows.length, features, values, true);
  }

  private static Vector last(double[][] rows) {
    return Vectors.dense(Arrays.stream(rows).mapToDouble(row -> row[row.length - 1]).toArray());
  }
}
