package tensorlogit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Observation;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.storage.RDDBlockId;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import scala.Option;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;
import tensorlogit.platform.OnExecutors;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.Rows;

/** Fits that lose a cached partition, which Spark then computes again. */
class ChangingInputTest {
  private static final Rows ROWS =
      Rows.random(new Random(1), 2000, 4, 2, 0)
          .withFeature(e -> e.label() + 2 * Math.sin(1000 * e.features().apply(0)));
  private static final AtomicInteger PARTITIONS_READ = new AtomicInteger();

  /** Tasks of the local session see this field. */
  private static volatile Rows source = ROWS;

  private final SparkContext context = LocalSpark.session().sparkContext();
  private final JavaSparkContext javaContext = JavaSparkContext.fromSparkContext(context);
  private final List<TracePoint> heard = new ArrayList<>();
  private int cachedBefore;

  @BeforeEach
  void reset() {
    source = ROWS;
    PARTITIONS_READ.set(0);
    cachedBefore = context.getPersistentRDDs().size();
  }

  @AfterEach
  void nothingStaysCached() {
    assertThat(context.getPersistentRDDs().size()).isLessThanOrEqualTo(cachedBefore);
  }

  /** Two partitions of whatever {@link #source} holds when they are computed. */
  private Dataset<Row> input() {
    return LocalSpark.session()
        .createDataFrame(
            javaContext
                .parallelize(List.of(0, 1), 2)
                .flatMap(
                    half -> {
                      PARTITIONS_READ.incrementAndGet();
                      int size = source.size() / 2;
                      return source.examples().subList(half * size, (half + 1) * size).stream()
                          .map(e -> RowFactory.create(e.label(), e.weight(), e.features()))
                          .iterator();
                    }),
            Rows.SCHEMA);
  }

  /** After the chosen iterations, makes the change and drops one partition of the fit's cache. */
  private TensorLogisticRegression losing(IntPredicate iterations, Runnable change) {
    return OnExecutors.estimator()
        .setMethod("lbfgs")
        .setProgressListener(
            point -> {
              heard.add(point);
              if (iterations.test(point.iteration())) {
                change.run();
                int newest = javaContext.getPersistentRDDs().keySet().stream().reduce(0, Math::max);
                SparkEnv.get().blockManager().removeBlock(new RDDBlockId(newest, 1), true);
              }
            });
  }

  private static Rows rounded(Rows rows) {
    return rows.mapFeatures(x -> Arrays.stream(x).map(Math::nextUp).toArray());
  }

  @Test
  void aChangeInTheLastBitsGoesOnFromTheCurrentPoint() {
    FitReport report = FitReport.of(losing(i -> i == 2, () -> source = rounded(ROWS)).fit(input()));

    assertThat(report.status()).isEqualTo(Status.CONVERGED);
    assertThat(report.warnings()).singleElement().asString().contains("input changed once");
    assertThat(report.trace())
        .extracting(TracePoint::iteration)
        .isEqualTo(IntStream.range(0, heard.size()).boxed().toList());
    for (int i = 1; i < heard.size(); i++) {
      assertThat(heard.get(i).objective()).isLessThan(heard.get(i - 1).objective() + 1e-14);
      assertThat(heard.get(i).passes()).isGreaterThanOrEqualTo(heard.get(i - 1).passes());
    }
  }

  @Test
  void theAnswerIsThatOfOneReadingAndNeverOfAMixture() {
    // As after a repartition: the same kind of rows, but others in each partition.
    Rows moved = new Rows(ROWS.plus(ROWS).examples().subList(700, 2600));
    TensorLogisticRegression estimator = losing(i -> i == 1, () -> source = moved);
    LogisticRegressionModel model = estimator.setMethod("tensor").fit(input());
    LogisticRegressionModel expected = OnExecutors.estimator().fit(moved.frame(2));

    FitReport report = FitReport.of(model);
    assertThat(report.rows()).isEqualTo(1900);
    assertThat(report.objective()).isCloseTo(FitReport.of(expected).objective(), within(1e-11));
    assertThat(report.gapBound()).isLessThan(1e-10);
    assertThat(NaiveObjective.coefficients(model)[0])
        .containsExactly(NaiveObjective.coefficients(expected)[0], within(1e-5));
  }

  @Test
  void theLimitOnIterationsCoversTheWholeFit() {
    TensorLogisticRegression estimator = losing(i -> i == 2, () -> source = rounded(ROWS));
    FitReport report = FitReport.of(estimator.setTol(0).setMaxIter(4).fit(input()));
    assertThat(report.cost().iterations()).isEqualTo(4);
    assertThat(report.warnings()).hasSize(2).first().asString().contains("limit of 4 iterations");
  }

  @Test
  void inputThatKeepsChangingIsAnError() {
    Runnable change = () -> source = rounded(source);
    assertThatIllegalStateException()
        .isThrownBy(() -> losing(i -> true, change).setTol(0).fit(input()))
        .withMessageContaining("changed 9 times");
  }

  static Stream<Arguments> otherData() {
    return Stream.of(
        Arguments.of(new Rows(ROWS.examples().subList(0, 1000)), "rows went from 2000 to 1000"),
        Arguments.of(ROWS.withFeature(e -> 1), "the number of features"),
        Arguments.of(ROWS.mapLabels(y -> 2 * y), "the greatest label"),
        Arguments.of(withFirst(x -> x + 3), "the mean of feature '0'"),
        Arguments.of(withFirst(x -> x * 100), "the standard deviation of feature '0'"),
        Arguments.of(withLabelsOfOtherRows(), "the objective"));
  }

  private static Rows withFirst(DoubleUnaryOperator change) {
    return ROWS.mapFeatures(
        x -> {
          x[0] = change.applyAsDouble(x[0]);
          return x;
        });
  }

  private static Rows withLabelsOfOtherRows() {
    List<Rows.Example> all = ROWS.examples();
    return new Rows(
        IntStream.range(0, all.size())
            .mapToObj(
                i -> new Rows.Example(all.get((i + 1) % 2000).label(), 1, all.get(i).features()))
            .toList());
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("otherData")
  void otherDataIsAnError(Rows other, String message) {
    assertThatIllegalStateException()
        .isThrownBy(() -> losing(i -> i == 2, () -> source = other).fit(input()))
        .withMessageContaining("changed into other data")
        .withMessageContaining(message);
  }

  @Test
  void aLazyCheckpointIsReadInPlaceOfItsSource(@TempDir Path folder) {
    Option<String> before = context.checkpointDir();
    context.setCheckpointDir(folder.toString());
    try {
      AtomicInteger readByThen = new AtomicInteger();
      Runnable change = () -> readByThen.set(PARTITIONS_READ.get());
      FitReport report = FitReport.of(losing(i -> i == 2, change).fit(input().checkpoint(false)));
      assertThat(report.status()).isEqualTo(Status.CONVERGED);
      assertThat(PARTITIONS_READ.get()).isPositive().isEqualTo(readByThen.get());
    } finally {
      context.checkpointDir_$eq(before);
    }
  }

  @Test
  @Timeout(60)
  void anObservationCountsEachRowOnce() throws InterruptedException {
    Observation observation = new Observation("rows");
    Dataset<Row> observed = input().observe(observation, functions.expr("count(*) as n"));
    losing(i -> i == 2, () -> source = rounded(ROWS)).fit(observed);
    assertThat(PARTITIONS_READ.get()).isEqualTo(5);
    assertThat(observation.getAsJava()).isEqualTo(Map.of("n", 2000L));
  }
}
