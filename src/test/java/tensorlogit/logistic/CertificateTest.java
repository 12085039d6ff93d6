package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DualPass;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.RandomProblem;

class CertificateTest {
  private static final int TRIALS = Integer.getInteger("trials", 200);

  @Test
  void everyDefaultFitEndsWithATightProof() {
    for (int seed = 0; seed < TRIALS; seed++) {
      RandomProblem problem = RandomProblem.draw(seed, false);
      Solution fit = InMemory.fit(problem.rows(), problem.model(), InMemory.DEFAULT);
      double objective = NaiveObjective.of(problem.rows(), problem.model()).at(fit.coefficients());
      assertThat(fit.status().stoppedShort()).as("seed %s", seed).isFalse();
      assertThat(fit.objective()).as("seed %s", seed).isCloseTo(objective, within(1e-12));
      assertThat(fit.gapBound().orElseThrow())
          .as("seed %s", seed)
          .isLessThanOrEqualTo(1e-10 * objective + 1e-12);
    }
  }

  @Test
  void theTrueGapOfAFitStoppedEarlyIsNeverAboveItsBound() {
    int bounds = 0;
    int tight = 0;
    for (int seed = 0; seed < TRIALS; seed++) {
      RandomProblem problem = RandomProblem.draw(seed, false);
      NaiveObjective objective = NaiveObjective.of(problem.rows(), problem.model());
      double optimum =
          objective.at(
              InMemory.fit(
                      problem.rows(),
                      problem.model(),
                      InMemory.solver("newton", 200, 0, false, false))
                  .coefficients());
      for (String method : List.of("tensor", "newton", "lbfgs")) {
        int iterations = method.equals("lbfgs") ? 3 * (seed % 5) : seed % 4;
        Solution early =
            InMemory.fit(
                problem.rows(),
                problem.model(),
                InMemory.solver(method, iterations, 1e-6, false, false));
        double gap = objective.at(early.coefficients()) - optimum;
        if (early.gapBound().isPresent()) {
          double bound = early.gapBound().getAsDouble();
          assertThat(gap).as("seed %s, %s", seed, method).isLessThanOrEqualTo(bound);
          bounds += gap > 1e-9 ? 1 : 0;
          tight += gap > 1e-9 && bound < 1.5 * gap ? 1 : 0;
        }
      }
    }
    assertThat(bounds).as("bounds on real gaps").isGreaterThan(TRIALS);
    assertThat(tight).as("bounds within half of their gap").isGreaterThan(bounds / 2);
  }

  @Test
  void manyFitsAreProvedByTheirLastGradientWithNoPassOfTheirOwn() {
    int spared = 0;
    for (int seed = 0; seed < TRIALS; seed++) {
      RandomProblem problem = RandomProblem.draw(seed, false);
      PassRunner rows = PassRunner.inMemory(problem.rows().blocks(Kernel.AUTO, 1 << 20));
      List<Pass<?>> passes = new ArrayList<>();
      PassRunner watched =
          new PassRunner() {
            @Override
            public <R extends Pass.Result<R>> R run(Pass<R> pass) {
              passes.add(pass);
              return rows.run(pass);
            }
          };
      PreparedData data = PreparedData.of(watched, Kernel.AUTO, problem.rows().features());
      Solution fit = LogisticSolver.solve(data, problem.model(), InMemory.DEFAULT, point -> {});
      if (passes.stream().noneMatch(DualPass.class::isInstance)) {
        spared++;
        NaiveObjective naive = NaiveObjective.of(problem.rows(), problem.model());
        SolverSpec endless = InMemory.solver("newton", 200, 0, false, false);
        double optimum =
            naive.at(InMemory.fit(problem.rows(), problem.model(), endless).coefficients());
        assertThat(fit.gapBound().orElseThrow())
            .as("seed %s", seed)
            .isGreaterThanOrEqualTo(naive.at(fit.coefficients()) - optimum);
      }
    }
    assertThat(spared).isGreaterThan(TRIALS / 3);
  }

  @Test
  void lbfgsNeverClaimsAnOptimumThatItHasNotReached() {
    for (int seed = 0; seed < TRIALS; seed++) {
      RandomProblem problem = RandomProblem.draw(seed, false);
      double optimum = InMemory.fit(problem.rows(), problem.model(), InMemory.DEFAULT).objective();
      Solution fit = InMemory.fit(problem.rows(), problem.model(), SolverSpec.of("lbfgs", 1));
      assertThat(fit.status().stoppedShort()).as("seed %s", seed).isFalse();
      assertThat(fit.objective()).as("seed %s", seed).isCloseTo(optimum, within(1e-9));
    }
  }
}
