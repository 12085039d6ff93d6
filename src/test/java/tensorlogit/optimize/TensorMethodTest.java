package tensorlogit.optimize;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Named.named;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleFunction;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import tensorlogit.linalg.Vec;

/** What every one of the paper's methods owes its caller. */
class TensorMethodTest {
  private static final double RIDGE = 1e-3;
  private static final KnownProblem LOGISTIC = KnownProblem.logistic(3, RIDGE);
  private static final Minimizer PATIENT = new Minimizer().withMaxIterations(100_000);

  /** Each method, for the valid constants times a factor. */
  static List<Named<DoubleFunction<TensorMethod>>> methods() {
    List<Named<DoubleFunction<TensorMethod>>> all = new ArrayList<>();
    all.add(named("optimal-adaptive", factor -> TensorMethod.optimalAdaptive()));
    Restarts restarts = Restarts.of(2, RIDGE);
    for (int p = 1; p <= 3; p++) {
      TensorStep step = TensorStep.ofOrder(p);
      double valid = KnownProblem.logistic(p, RIDGE).lipschitz();
      for (boolean adaptive : new boolean[] {false, true}) {
        DoubleFunction<Lipschitz> m = factor -> new Lipschitz(factor * valid, adaptive);
        String suffix = " " + p + (adaptive ? " adaptive" : "");
        all.add(named("basic" + suffix, k -> TensorMethod.basic(step, m.apply(k))));
        all.add(named("accelerated" + suffix, k -> TensorMethod.accelerated(step, m.apply(k))));
        all.add(named("optimal" + suffix, k -> TensorMethod.optimal(step, m.apply(k))));
        all.add(
            named("restarted" + suffix, k -> TensorMethod.restarted(step, m.apply(k), restarts)));
        if (p > 1) {
          Lipschitz m2 = new Lipschitz(0.1, adaptive);
          all.add(
              named(
                  "switching" + suffix,
                  k -> TensorMethod.switching(step, m.apply(k), restarts, m2)));
        }
      }
    }
    return all;
  }

  private static double relativeGap(Optimum optimum) {
    return LOGISTIC.gapAt(optimum.point()) / Math.abs(optimum.value());
  }

  @ParameterizedTest
  @MethodSource("methods")
  void convergesToTheOptimum(DoubleFunction<TensorMethod> method) {
    Optimum optimum = PATIENT.minimize(method.apply(1), LOGISTIC.function(), LOGISTIC.start());
    assertThat(optimum.status()).isEqualTo(Status.CONVERGED);
    assertThat(relativeGap(optimum)).isLessThan(1e-11);
    assertThat(optimum.last().tensorSteps()).isGreaterThanOrEqualTo(optimum.last().iteration());
  }

  @ParameterizedTest
  @MethodSource("methods")
  void aWildConstantIsNeverMistakenForConvergence(DoubleFunction<TensorMethod> method) {
    for (double factor : new double[] {1e-12, 1e-3, 1e15, 1e40}) {
      Optimum optimum =
          new Minimizer().minimize(method.apply(factor), LOGISTIC.function(), LOGISTIC.start());
      assertThat(optimum.status().stoppedShort() || relativeGap(optimum) < 1e-11).isTrue();
    }
  }

  @ParameterizedTest
  @MethodSource("methods")
  void aStartAtTheOptimumStaysThere(DoubleFunction<TensorMethod> method) {
    double[] start = Vec.times(1 + 1e-15, LOGISTIC.minimizer());
    Optimum optimum = new Minimizer().minimize(method.apply(1), LOGISTIC.function(), start);
    assertThat(optimum.status()).isEqualTo(Status.CONVERGED);
    assertThat(optimum.last().iteration()).isLessThanOrEqualTo(1);
  }

  @ParameterizedTest
  @MethodSource("methods")
  void theNormOfBUndoesAnyScalingAndASingularBIsNoObstacle(DoubleFunction<TensorMethod> method) {
    // Five variables, of wildly different units, stand for the four: the last repeats the first.
    double[][] map = {{1e9, 0, 0, 0, 2}, {0, 1e-7, 0, 0, 0}, {0, 0, 1, 5, 0}, {0, 0, 0, 3, 0}};
    KnownProblem.Logistic plain = (KnownProblem.Logistic) LOGISTIC.function();
    double[][] b = new double[5][5];
    for (double[] row : map) {
      for (int i = 0; i < 5; i++) {
        Vec.addScaled(b[i], row[i], row);
      }
    }
    Norm norm = Norm.of(b);
    assertThat(norm.rank()).isEqualTo(4);

    Minimizer brief = new Minimizer().withMaxIterations(4);
    Optimum expected = brief.minimize(method.apply(1), plain, new double[4]);
    Optimum actual =
        brief.minimize(method.apply(1).inNorm(norm), composed(plain, map), new double[5]);
    assertThat(Vec.times(map, actual.point())).containsExactly(expected.point(), within(1e-9));
  }

  @Test
  void aNormThatLeavesOutASlopeCannotConverge() {
    double[][] b = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 0}};
    TensorMethod method = TensorMethod.basic(LOGISTIC.step(), LOGISTIC.fixed()).inNorm(Norm.of(b));
    Optimum optimum = new Minimizer().minimize(method, LOGISTIC.function(), LOGISTIC.start());
    assertThat(optimum.status().stoppedShort()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void order1IsNotFooledByASlowDirectionWithATinySlope(boolean hasHessian) {
    SmoothFunction valley =
        new SmoothFunction() {
          @Override
          public int dimension() {
            return 2;
          }

          @Override
          public Evaluation evaluate(double[] x, int order) {
            double value = 1 + (x[0] * x[0] + 1e-12 * x[1] * x[1]) / 2;
            double[] gradient = {x[0], 1e-12 * x[1]};
            return hasHessian
                ? Evaluation.of(value, gradient, new double[][] {{1, 0}, {0, 1e-12}})
                : Evaluation.of(value, gradient);
          }
        };
    TensorMethod method = TensorMethod.basic(TensorStep.ofOrder(1), Lipschitz.fixed(2));
    assertThat(new Minimizer().minimize(method, valley, new double[] {1, 1e3}).status())
        .isEqualTo(Status.ITERATION_LIMIT);
    assertThat(new Minimizer().minimize(method, valley, new double[] {1, 0}).status())
        .isEqualTo(Status.CONVERGED);
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 2", "2, 0", "2, 0.01", "3, 0", "3, 0.01"})
  void aStepIsTheStationaryPointOfItsModel(int p, double l) {
    for (KnownProblem problem : List.of(KnownProblem.logistic(p, 0), KnownProblem.power(p))) {
      SmoothFunction f = problem.function();
      double[] x = Vec.times(0.3, Vec.plus(problem.start(), -1, problem.minimizer()));
      Evaluation at = f.evaluate(x, 2);
      double[] h = problem.step().model(f, x, at).minimize(problem.lipschitz(), l);

      double pull = problem.lipschitz() * Math.pow(Vec.norm(h), p - 1) / (p == 3 ? 2 : 1);
      double[] slope = Vec.plus(at.gradient(), l + pull, h);
      Vec.addScaled(slope, p >= 2 ? 1 : 0, Vec.times(at.hessian(), h));
      Vec.addScaled(slope, p == 3 ? 0.5 : 0, f.thirdDerivative(x, h));
      assertThat(Vec.norm(slope)).isLessThan((p == 3 ? 1e-6 : 1e-14) * Vec.norm(at.gradient()));
    }
  }

  @Test
  void theAdaptiveEstimateRecoversFromALooseConstant() {
    Optimum optimum =
        new Minimizer()
            .withMaxIterations(25)
            .minimize(
                TensorMethod.basic(LOGISTIC.step(), Lipschitz.estimatedFrom(1e9)),
                LOGISTIC.function(),
                LOGISTIC.start());
    assertThat(optimum.status()).isEqualTo(Status.CONVERGED);
  }

  @ParameterizedTest
  @CsvSource({"1", "2", "3"})
  void roundingDoesNotInflateTheEstimateAfterAStartNearTheOptimum(int p) {
    KnownProblem problem = KnownProblem.logistic(p, RIDGE);
    List<Snapshot> run = new ArrayList<>();
    TensorMethod method =
        TensorMethod.optimal(problem.step(), Lipschitz.estimatedFrom(problem.lipschitz()))
            .observedBy(run::add);
    new Minimizer()
        .withTolerance(0)
        .minimize(method, problem.function(), Vec.times(1 + 1e-8, problem.minimizer()));
    assertThat(run).isNotEmpty().allMatch(k -> k.lipschitz() <= 4 * problem.lipschitz());
  }

  @Test
  void badSettingsAreRefusedByName() {
    TensorStep second = TensorStep.ofOrder(2);
    Lipschitz m = Lipschitz.fixed(1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TensorStep.ofOrder(4))
        .withMessageContaining("1, 2 or 3");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Lipschitz.fixed(Double.NaN))
        .withMessageContaining("positive");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Restarts.of(2, 0))
        .withMessageContaining("uniformly convex");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TensorMethod.restarted(second, m, Restarts.of(4, 1)))
        .withMessageContaining("degree q");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TensorMethod.switching(second, m, Restarts.of(3, 1), m))
        .withMessageContaining("q = 2");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Norm.of(new double[][] {{1, 2}, {2, 1}}))
        .withMessageContaining("semi-definite");
  }

  /** x ↦ f(map·x). */
  private static SmoothFunction composed(SmoothFunction f, double[][] map) {
    int n = map[0].length;
    double[][] transpose = new double[n][map.length];
    for (int i = 0; i < map.length; i++) {
      for (int j = 0; j < n; j++) {
        transpose[j][i] = map[i][j];
      }
    }
    return new SmoothFunction() {
      @Override
      public int dimension() {
        return n;
      }

      @Override
      public Evaluation evaluate(double[] x, int order) {
        Evaluation at = f.evaluate(Vec.times(map, x), 2);
        double[][] hessian = new double[n][];
        for (int j = 0; j < n; j++) {
          hessian[j] = Vec.times(transpose, Vec.times(at.hessian(), transpose[j]));
        }
        return Evaluation.of(at.value(), Vec.times(transpose, at.gradient()), hessian);
      }

      @Override
      public double[] thirdDerivative(double[] x, double[] h) {
        return Vec.times(transpose, f.thirdDerivative(Vec.times(map, x), Vec.times(map, h)));
      }
    };
  }
}
