package tensorlogit.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.ReferenceProblem;
import tensorlogit.testing.Rows;
import tensorlogit.testing.SharedData;

class RefereeTest {
  /** From a start at 0 the optimum is enclosed all the way, and found in the end. */
  private static void assertFinds(double optimum, Rows rows, Workload.Shrinkage penalty) {
    Referee referee = new Referee(new Workload("", folder -> rows, 1, penalty), rows);
    double[] zero = new double[referee.rows.dimension()];
    Referee.Enclosure early = referee.optimumNear(zero, 40);
    assertThat(optimum).isBetween(early.lower() - 1e-12, early.upper() + 1e-12);
    Referee.Enclosure late = referee.optimumNear(zero, 3000);
    assertThat(late.lower()).isCloseTo(optimum, within(1e-11));
    assertThat(late.upper()).isCloseTo(optimum, within(1e-11));
  }

  @ParameterizedTest
  @CsvSource({"1e-5, false, 0.100125744420304", "1e-3, true, 0.038165112894123"})
  void agreesWithSciPyOnIdentifiers(double regParam, boolean standardization, double optimum) {
    Rows rows = WideRows.oneHot(SharedData.data("amazon-access.csv"));
    assertThat(rows.features()).isEqualTo(15_626);
    assertFinds(optimum, rows, new Workload.Shrinkage(regParam, 0, standardization));
  }

  @Test
  void agreesWithNumPyOnTheLasso() {
    ReferenceProblem problem = ReferenceProblem.named("heart-lasso");
    assertFinds(
        problem.objective(),
        problem.rows(),
        new Workload.Shrinkage(
            problem.entry().get("regParam").asDouble(),
            problem.entry().get("elasticNetParam").asDouble(),
            true));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 1})
  void agreesWithTheDenseSolverOnSeveralClasses(double elasticNet) {
    Rows rows = Rows.random(new Random(1), 200, 6, 3, 0.5).withFeature(e -> 2);
    assertFinds(
        InMemory.fit(rows, InMemory.model(rows, 0.01, elasticNet), InMemory.DEFAULT).objective(),
        rows,
        new Workload.Shrinkage(0.01, elasticNet, true));
  }

  @Test
  void theClicksAreTheSameAtAnyLengthAndWidth() {
    Rows few = WideRows.clicks(2000, 18);
    Rows more = WideRows.clicks(3000, 24);
    assertThat(more.features()).isEqualTo(1 << 24);
    for (int i = 0; i < few.size(); i++) {
      assertThat(few.examples().get(i).label()).isEqualTo(more.examples().get(i).label());
    }
    assertThat(few.examples().stream().mapToDouble(Rows.Example::label).average().orElseThrow())
        .isBetween(0.005, 0.06);
  }
}
