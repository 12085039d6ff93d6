package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.ProbePass;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.ReferenceProblem;
import tensorlogit.testing.Rows;

class ReferenceOptimaTest {

  private static Solution meet(ReferenceProblem problem, SolverSpec solver) {
    Solution solution = InMemory.fit(problem.rows(), problem.model(), solver);
    double optimum = problem.objective();
    double recomputed =
        NaiveObjective.of(problem.rows(), problem.model()).at(solution.coefficients());
    assertThat(recomputed).isCloseTo(optimum, within(1e-10 * optimum));
    assertThat(solution.objective()).isCloseTo(recomputed, within(1e-12 * optimum));
    return solution;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a9a-l2",
        "a9a-unpenalised",
        "a9a-plain",
        "a9a-lasso",
        "a9a-elastic-net",
        "mushrooms-l2",
        "w8a-l2",
        "covtype-l2",
        "heart",
        "heart-lasso",
        "pendigits-multinomial",
        "pendigits-multinomial-elastic-net",
        "covtype-multinomial",
        "reuters-wide"
      })
  void theDefaultsMeetTheOptimumAndProveIt(String name) {
    ReferenceProblem problem = ReferenceProblem.named(name);
    Solution solution = meet(problem, InMemory.DEFAULT);

    assertThat(solution.status())
        .isEqualTo(name.equals("a9a-unpenalised") ? Status.SEPARATED : Status.CONVERGED);
    assertThat(solution.ran().method()).isEqualTo("tensor");
    assertThat(solution.gapBound().orElseThrow()).isBetween(0.0, 1e-10 * problem.objective());
    double[] found = solution.coefficients()[0];
    JsonNode entry = problem.entry();
    if (entry.has("nonZeros")) {
      assertThat(Arrays.stream(found, 0, found.length - 1).filter(b -> b != 0).count())
          .isEqualTo(entry.get("nonZeros").asLong());
    }
    for (int j = 0; j < found.length && entry.has("coefficients"); j++) {
      JsonNode expected =
          j == found.length - 1 ? entry.get("intercept") : entry.get("coefficients").get(j);
      assertThat(found[j]).isCloseTo(expected.asDouble(), within(1e-7));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "w8a-l2, tensor, 2", "heart-lasso, tensor, 2", "a9a-elastic-net, newton, 2",
        "pendigits-multinomial, newton, 2",
    "heart, lbfgs, 1", "heart-lasso, lbfgs, 1", "a9a-lasso, lbfgs, 1",
        "pendigits-multinomial-elastic-net, lbfgs, 1"
  })
  void soDoTheOtherMethods(String name, String method, int order) {
    assertThat(meet(ReferenceProblem.named(name), SolverSpec.of(method, order)).status())
        .isEqualTo(Status.CONVERGED);
  }

  @Test
  void orderThreeSavesThreeHessiansInTenAndOwesItsPaceToTheThirdDerivative() {
    int tensor = 0;
    int newton = 0;
    int passes = 0;
    int passesWhenZeroed = 0;
    for (String name : List.of("a9a-plain", "mushrooms-l2", "w8a-l2", "covtype-l2", "heart")) {
      ReferenceProblem problem = ReferenceProblem.named(name);
      SolverSpec third = fromZero(problem, SolverMethod.TENSOR, 3);
      TracePoint cost = meet(problem, third).last();
      tensor += cost.hessianPasses();
      passes += cost.passes();
      passesWhenZeroed += withThirdDerivativeZeroed(problem, third).last().passes();
      newton += meet(problem, fromZero(problem, SolverMethod.NEWTON, 2)).last().hessianPasses();
    }
    assertThat((double) tensor).isLessThanOrEqualTo(0.7 * newton);
    assertThat((double) passes).isLessThanOrEqualTo(0.9 * passesWhenZeroed);
  }

  private static Solution withThirdDerivativeZeroed(ReferenceProblem problem, SolverSpec solver) {
    PassRunner rows =
        PassRunner.inMemory(problem.rows().blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES));
    PassRunner zeroing =
        new PassRunner() {
          @Override
          public <R extends Pass.Result<R>> R run(Pass<R> pass) {
            R result = rows.run(pass);
            if (pass instanceof ProbePass) {
              Arrays.stream(((Sums) result).vectors()).forEach(vector -> Arrays.fill(vector, 0));
            }
            return result;
          }
        };
    return LogisticSolver.solve(
        PreparedData.of(zeroing, Kernel.AUTO, problem.rows().features()),
        problem.model(),
        solver,
        point -> {});
  }

  /** A given start rules out the warm start, which would take the credit for the saving. */
  private static SolverSpec fromZero(ReferenceProblem problem, SolverMethod method, int order) {
    double[][] zero = new double[1][problem.rows().features() + 1];
    return new SolverSpec(
        method,
        order,
        OptionalInt.empty(),
        1e-6,
        false,
        false,
        Kernel.AUTO,
        zero,
        PaperSpec.DEFAULT);
  }

  @Test
  void a9aTakesAtMostSevenHessiansWithItsDiagnosis() {
    Solution solution = meet(ReferenceProblem.named("a9a-l2"), InMemory.INFERENCE);
    assertThat(solution.last().hessianPasses()).isLessThanOrEqualTo(7);
    assertThat(solution.findings().collinearFeatures()).isNotEmpty();
  }

  @Test
  void meetsThePublishedOptimumOfA9aWithUnitRows() {
    Rows rows =
        ReferenceProblem.named("a9a-l2")
            .rows()
            .mapFeatures(x -> Vec.times(1 / Vectors.norm(Vectors.dense(x), 2), x));
    Solution solution =
        InMemory.fit(rows, new ModelSpec(2, false, false, false, 1e-4, 0, null), InMemory.DEFAULT);
    assertThat(solution.objective()).isCloseTo(0.3361787035767108, within(1e-13));
  }
}
