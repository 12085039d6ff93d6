package tensorlogit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.spark.ml.feature.LabeledPoint;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import tensorlogit.optimize.Status;
import tensorlogit.testing.LocalSpark;

class WideDataTest {
  private static final int FEATURES = 1_000_000;

  /** Hashed words: a few common ones that carry the signal, and many rare ones. */
  private static LabeledPoint row(long index) {
    SplittableRandom random = new SplittableRandom(index);
    int[] words =
        random
            .doubles(30)
            .mapToInt(u -> (int) (FEATURES * Math.pow(u, 4)))
            .distinct()
            .sorted()
            .toArray();
    double margin =
        Arrays.stream(words).filter(word -> word < 100).map(word -> word % 2 * 2 - 1).sum();
    double[] ones = new double[words.length];
    Arrays.fill(ones, 1);
    return new LabeledPoint(
        random.nextDouble() < 1 / (1 + Math.exp(-margin)) ? 1 : 0,
        Vectors.sparse(FEATURES, words, ones));
  }

  @Test
  void aMillionFeaturesFitInTwoGigabytes() {
    assertThat(Runtime.getRuntime().maxMemory())
        .as("the tests' heap")
        .isLessThanOrEqualTo(2L << 30);
    SparkSession spark = LocalSpark.session();
    var data =
        spark.createDataFrame(
            spark.range(0, 200_000, 1, 2).javaRDD().map(WideDataTest::row), LabeledPoint.class);
    FitReport report = FitReport.of(new TensorLogisticRegression().setRegParam(0.1).fit(data));

    assertThat(report.status()).isEqualTo(Status.CONVERGED);
    assertThat(report.solver().details()).containsKey("hessianFree");
    assertThat(report.gapBound()).isLessThan(1e-10 * report.objective());
    assertThat(report.coefficients()).hasSize(FEATURES + 1);
  }
}
