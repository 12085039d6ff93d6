package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Random;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.Rows;
import tensorlogit.testing.SharedData;

/** The paper's methods on the logistic objective. */
class PaperMethodsTest {
  private static final Rows BINARY = Rows.random(new Random(1), 150, 4, 2, 0.2);
  private static final Rows THREE_CLASSES = Rows.random(new Random(2), 150, 3, 3, 0);
  private static final PaperSpec ADAPTIVE =
      new PaperSpec(OptionalDouble.empty(), true, false, 2, false);
  private static final PaperSpec EUCLIDEAN =
      new PaperSpec(OptionalDouble.empty(), false, true, 2, false);

  static List<Arguments> methods() {
    List<Arguments> all = new ArrayList<>(List.of(Arguments.of("optimal-adaptive", 2)));
    for (String name : List.of("basic", "accelerated", "optimal", "restarted", "switching")) {
      for (int order = name.equals("switching") ? 2 : 1; order <= 3; order++) {
        all.add(Arguments.of(name, order));
      }
    }
    return all;
  }

  private static SolverSpec solver(String method, int order, int limit, PaperSpec paper) {
    return new SolverSpec(
        SolverMethod.named(method),
        order,
        OptionalInt.of(limit),
        1e-6,
        false,
        false,
        Kernel.AUTO,
        null,
        paper);
  }

  private static PaperSpec given(double lipschitz) {
    return new PaperSpec(OptionalDouble.of(lipschitz), false, false, 2, false);
  }

  private static ModelSpec withoutIntercept(Rows rows, double regParam) {
    return new ModelSpec(rows.classes(), rows.classes() > 2, false, true, regParam, 0, null);
  }

  private static double detail(Solution solution, String name) {
    return ((Number) solution.ran().details().get(name)).doubleValue();
  }

  private static Solution assertSolves(Rows rows, ModelSpec model, SolverSpec solver) {
    Solution solution = InMemory.fit(rows, model, solver);
    assertThat(solution.status()).isEqualTo(Status.CONVERGED);
    assertThat(NaiveObjective.of(rows, model).at(solution.coefficients()))
        .isCloseTo(InMemory.fit(rows, model, InMemory.DEFAULT).objective(), withinPercentage(1e-8));
    return solution;
  }

  @ParameterizedTest
  @MethodSource("methods")
  void solvesHeart(String method, int order) {
    Rows heart = Rows.read(SharedData.data("heart_scale")).indexed();
    assertSolves(
        heart, withoutIntercept(heart, 0.01), solver(method, order, 50_000, PaperSpec.DEFAULT));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void solvesThreeClassesInEitherNormAndWithAnEstimate(String method, int order) {
    for (PaperSpec paper :
        List.of(PaperSpec.DEFAULT, EUCLIDEAN, ADAPTIVE.usedBy(SolverMethod.named(method)))) {
      assertSolves(
          THREE_CLASSES,
          withoutIntercept(THREE_CLASSES, 0.3),
          solver(method, order, 50_000, paper));
    }
  }

  @ParameterizedTest
  @MethodSource("methods")
  void iteratesOnSparkMatchThoseInMemory(String method, int order) {
    Rows rows = order == 2 ? THREE_CLASSES : BINARY;
    Solution expected =
        InMemory.fit(
            rows, withoutIntercept(rows, 0.05), solver(method, order, 3, PaperSpec.DEFAULT));
    LogisticRegressionModel model =
        new TensorLogisticRegression()
            .setMethod(method)
            .setOrder(order)
            .setRegParam(0.05)
            .setFitIntercept(false)
            .setMaxIter(3)
            .fit(rows.frame(2));

    FitReport report = FitReport.of(model);
    assertThat(report.solver().method()).isEqualTo(method);
    assertThat(report.cost().passes()).isEqualTo(expected.last().passes());
    assertThat(report.trace().stream().mapToDouble(TracePoint::objective).toArray())
        .containsExactly(
            expected.trace().stream().mapToDouble(TracePoint::objective).toArray(), within(1e-12));
    double[][] coefficients = NaiveObjective.coefficients(model);
    for (int k = 0; k < coefficients.length; k++) {
      assertThat(coefficients[k]).containsExactly(expected.coefficients()[k], within(1e-9));
    }
  }

  @ParameterizedTest
  @CsvSource({"2, 1", "2, 2", "2, 3", "3, 1", "3, 2", "3, 3"})
  void theDataNormIgnoresUnitsOffsetsAndRepeatedColumns(int classes, int order) {
    Rows plain = classes == 2 ? BINARY : THREE_CLASSES;
    Rows awkward =
        plain
            .withFeature(row -> 3 * row.features().apply(0) - row.features().apply(1))
            .mapFeatures(
                x -> {
                  x[0] *= 1e9;
                  x[2] = 1e3 + x[2] / 1e3;
                  return x;
                });
    SolverSpec solver = solver("optimal", order, 6, PaperSpec.DEFAULT);
    Solution expected = InMemory.fit(plain, InMemory.model(plain, 0, 0), solver);
    Solution actual = InMemory.fit(awkward, InMemory.model(plain, 0, 0), solver);
    assertThat(detail(actual, "lipschitz"))
        .isCloseTo(detail(expected, "lipschitz"), withinPercentage(1e-6));
    assertThat(actual.objective()).isCloseTo(expected.objective(), within(1e-9));
    assertSolves(awkward, InMemory.model(plain, 0, 0), solver("optimal", order, 5000, ADAPTIVE));
  }

  /** With rows of ±2 the bounds are attained: λ = 4 and ρ = 2. */
  @ParameterizedTest
  @CsvSource({
    "false, 1, 1.5",
    "false, 2, 0.769800358919501",
    "false, 3, 2",
    "true, 1, 2.5",
    "true, 2, 2.177324215807269",
    "true, 3, 8"
  })
  void theEuclideanConstantsAreThoseOfTheFormulas(boolean multinomial, int order, double expected) {
    Rows rows = Rows.of(new double[][] {{1, 2}, {0, -2}, {0, 2}, {0, -2}});
    ModelSpec model = new ModelSpec(2, multinomial, false, false, 0.5, 0, null);
    Solution solution = InMemory.fit(rows, model, solver("basic", order, 1, EUCLIDEAN));
    assertThat(detail(solution, "lipschitz")).isCloseTo(expected, within(1e-12));
    assertThat(detail(solution, "sigma")).isCloseTo(0.5, within(1e-12));
    // |g| is 1/2 for each coefficient set, and the level set has the radius |g|/σ.
    double radius = Math.sqrt(multinomial ? 2 : 1);
    double modulus = (order + 1) * 0.5 / 2 / Math.pow(radius, order - 1);
    assertThat(detail(solution, "conditionNumber")).isCloseTo(expected / modulus, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"1", "2", "3"})
  void aGivenConstantIsReportedAndExposedIfItIsTooSmall(int order) {
    ModelSpec model = InMemory.model(THREE_CLASSES, 0, 0);
    Solution bound =
        InMemory.fit(THREE_CLASSES, model, solver("basic", order, 30, PaperSpec.DEFAULT));
    assertThat(bound.ran().details())
        .containsEntry("lipschitzSource", "bound")
        .doesNotContainKey("conditionNumber");
    double valid = detail(bound, "lipschitz");
    assertThat(
            InMemory.fit(THREE_CLASSES, model, solver("basic", order, 30, given(valid)))
                .ran()
                .details())
        .containsEntry("lipschitzSource", "given");
    Solution low =
        InMemory.fit(THREE_CLASSES, model, solver("basic", order, 30, given(valid / 1e5)));
    assertThat(detail(low, "lipschitzNeeded")).isBetween(valid / 1e5, valid);
  }

  @ParameterizedTest
  @CsvSource({"2, 2", "2, 3", "3, 2", "3, 3.5", "3, 4"})
  void restartsHappenForEveryQ(int order, double q) {
    PaperSpec early = new PaperSpec(OptionalDouble.empty(), false, false, q, true);
    Solution solution =
        assertSolves(BINARY, withoutIntercept(BINARY, 0.1), solver("restarted", order, 500, early));
    assertThat(detail(solution, "restarts")).isPositive();
  }

  @Test
  void theSwitchIsReported() {
    Solution solution =
        assertSolves(
            BINARY, withoutIntercept(BINARY, 0.5), solver("switching", 3, 500, PaperSpec.DEFAULT));
    assertThat(detail(solution, "switchedAt")).isBetween(2.0, (double) solution.last().iteration());
  }

  @Test
  void separationIsFoundAndNeverCalledConvergence() {
    Rows separable = Rows.of(new double[][] {{0, -2}, {0, -1}, {1, 1}, {1, 2}});
    Rows partly = Rows.of(new double[][] {{0, 0}, {1, 0}, {0, 0}, {1, 1}, {1, 1}});
    for (Rows rows : List.of(separable, partly)) {
      for (String method : List.of("basic", "optimal", "optimal-adaptive")) {
        Solution solution =
            InMemory.fit(
                rows,
                InMemory.model(rows, 0, 0),
                solver(method, 2, 5000, ADAPTIVE.usedBy(SolverMethod.named(method))));
        assertThat(solution.status()).as(method).isEqualTo(Status.SEPARATED);
      }
    }
  }

  @Test
  void whatAMethodCannotUseIsRefusedWithTheRemedy() {
    assertRefused(method("restarted"), "set regParam above 0 and fit no intercept");
    assertRefused(method("switching").setRegParam(1), "set regParam above 0 and fit no intercept");
    assertRefused(method("switching").setOrder(1), "orders 2 and 3");
    assertRefused(method("optimal-adaptive").setOrder(3), "order 2 only");
    assertRefused(method("optimal-adaptive").setLipschitz(1), "takes no Lipschitz constant");
    assertRefused(method("tensor").setAdaptiveLipschitz(true), "takes no Lipschitz constant");
    assertRefused(method("newton").setNorm("euclidean"), "no choice of norm");
    assertRefused(method("optimal").setEarlyRestart(true), "never restarts");
    assertRefused(method("optimal").setQ(3), "Only the method 'restarted'");
    assertRefused(method("restarted").setOrder(2).setQ(4), "at most the order plus 1");
  }

  private static TensorLogisticRegression method(String name) {
    return new TensorLogisticRegression().setMethod(name);
  }

  private static void assertRefused(TensorLogisticRegression estimator, String words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.fit(BINARY.frame(1)))
        .withMessageContaining(words);
  }
}
