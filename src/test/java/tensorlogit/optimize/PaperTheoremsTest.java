package tensorlogit.optimize;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.linalg.Vec;

/** The paper's statements, at every iteration of real runs. The formulas are the paper's own. */
class PaperTheoremsTest {
  private static final double[] FACTORIAL = {1, 1, 2, 6};

  /** The runs stop here, while rounding is still far below the quantities compared. */
  private static final double FALL = 1e-11;

  static Stream<KnownProblem> problems() {
    return IntStream.rangeClosed(1, 3)
        .boxed()
        .flatMap(
            p ->
                Stream.of(
                    KnownProblem.hard(10, p),
                    KnownProblem.power(p),
                    KnownProblem.logistic(p, 1e-3)));
  }

  private static List<Snapshot> optimal(KnownProblem problem, Lipschitz m) {
    List<Snapshot> run = problem.watch(TensorMethod.optimal(problem.step(), m), 300, FALL);
    assertThat(run).hasSizeGreaterThan(3);
    return run;
  }

  private static double c(int p) {
    return Math.pow(2, (3.0 * (p + 1) * (p + 1) + 4) / 4) * (p + 1) / FACTORIAL[p];
  }

  @ParameterizedTest
  @MethodSource("problems")
  void algorithm1ChoosesLWithinItsConditionAndFollowsItsRecurrences(KnownProblem problem) {
    int p = problem.p();
    double weight = 0;
    double[] y = problem.start();
    double[] u = y;
    for (Snapshot k : optimal(problem, problem.fixed())) {
      double[] h = Vec.minus(k.y(), k.x());
      double l = k.proxWeight();
      assertThat(
              2 * (p + 1) * problem.lipschitz() * Math.pow(Vec.norm(h), p - 1) / (FACTORIAL[p] * l))
          .isBetween(0.5 - 1e-9, 1 + 1e-9);
      double[] g = problem.function().evaluate(k.y(), 1).gradient();
      assertThat(Vec.norm(Vec.plus(g, l, h))).isLessThanOrEqualTo(l / 2 * Vec.norm(h));

      double a = k.weight() - weight;
      assertThat(l * a * a).isCloseTo(k.weight(), withinPercentage(1e-8));
      double[] x = Vec.plus(Vec.times(weight / k.weight(), y), a / k.weight(), u);
      assertThat(Vec.norm(Vec.minus(k.x(), x))).isLessThan(1e-11);
      assertThat(Vec.norm(Vec.minus(k.u(), Vec.plus(u, -a, g)))).isLessThan(1e-11);
      weight = k.weight();
      y = k.y();
      u = k.u();
    }
  }

  @ParameterizedTest
  @MethodSource("problems")
  void theorem2HoldsWithAValidConstantAndWithAnEstimateThatStartsFarTooLow(KnownProblem problem) {
    assertTheorem2(problem, optimal(problem, problem.fixed()));
    assertTheorem2(problem, optimal(problem, Lipschitz.estimatedFrom(1e-4)));
  }

  private static void assertTheorem2(KnownProblem problem, List<Snapshot> run) {
    double sum = 0;
    for (Snapshot k : run) {
      sum += k.weight() * k.proxWeight() * Math.pow(Vec.norm(Vec.minus(k.y(), k.x())), 2);
      // A gap found by subtraction is uncertain by a few units in the last place.
      double gap = problem.gapAt(k.y()) - 1e-15;
      assertThat(Math.pow(problem.distance(k.u()), 2) / 2 + k.weight() * gap + sum / 4)
          .isLessThanOrEqualTo(Math.pow(problem.distance(problem.start()), 2) / 2);
    }
  }

  @Test
  void algorithm2TakesAnyStepThatMeetsItsCondition() {
    KnownProblem problem = KnownProblem.logistic(1, 1e-3);
    double l = 2 * problem.lipschitz();
    TensorMethod extragradient =
        TensorMethod.monteiroSvaiter(
            f ->
                centre -> {
                  double[] x = centre.apply(l);
                  double[] y = Vec.plus(x, -1 / l, f.evaluate(x, 1).gradient());
                  return Optional.of(new ProximalStep.Choice(l, y, f.evaluate(y, 1)));
                });
    List<Snapshot> run = problem.watch(extragradient, 5000, 1e-8);
    assertThat(run).hasSizeBetween(10, 4999);
    assertTheorem2(problem, run);
  }

  @ParameterizedTest
  @MethodSource("problems")
  void theorem1BoundsTheGapThroughTheGrowthOfA(KnownProblem problem) {
    int p = problem.p();
    double r = problem.distance(problem.start());
    double scale = c(p) * problem.lipschitz();
    double roots = 0;
    int n = 0;
    for (Snapshot k : optimal(problem, problem.fixed())) {
      double rate = Math.pow(++n, (3 * p + 1) / 2.0);
      roots += 1 / Math.sqrt(k.proxWeight());
      assertThat(k.weight()).isGreaterThanOrEqualTo(roots * roots / 4);
      assertThat(k.weight()).isGreaterThanOrEqualTo(rate / (scale * Math.pow(r, p - 1)));
      assertThat(problem.gapAt(k.y())).isLessThanOrEqualTo(r * r / (2 * k.weight()));
      assertThat(problem.gapAt(k.y())).isLessThanOrEqualTo(scale * Math.pow(r, p + 1) / rate);
    }
  }

  @ParameterizedTest
  @MethodSource("problems")
  void theAcceleratedMethodMeetsItsBound(KnownProblem problem) {
    int p = problem.p();
    double nu = new double[] {1 / 4.0, 1 / 36.0, 1 / 288.0}[p - 1];
    double reach = Math.pow(problem.distance(problem.start()), p + 1) / (p + 1);
    for (Lipschitz m : List.of(problem.fixed(), Lipschitz.estimatedFrom(1e-4))) {
      List<Snapshot> run = problem.watch(TensorMethod.accelerated(problem.step(), m), 300, FALL);
      assertThat(run).isNotEmpty();
      int n = 0;
      for (Snapshot k : run) {
        assertThat(problem.gapAt(k.y())).isLessThanOrEqualTo(reach / k.weight());
        if (!m.adaptive()) {
          assertThat(k.weight())
              .isCloseTo(nu * Math.pow(++n, p + 1) / m.value(), withinPercentage(1e-8));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("problems")
  void theBasicMethodDescendsAndNeverNeedsMoreThanAValidConstant(KnownProblem problem) {
    List<Snapshot> run =
        problem.watch(TensorMethod.basic(problem.step(), problem.fixed()), 99, FALL);
    assertThat(run).isNotEmpty();
    for (Snapshot k : run) {
      assertThat(problem.gapAt(k.y())).isLessThan(problem.gapAt(k.x()));
      assertThat(k.lipschitzNeeded()).isLessThanOrEqualTo(1.01 * problem.lipschitz());
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 2", "2, 2", "3, 2", "2, 3", "3, 4"})
  void algorithm3HalvesTheGapOnThePapersScheduleWithinItsBoundOnSteps(int p, int q) {
    KnownProblem problem = q == 2 ? KnownProblem.ridgedPower(p, 100) : KnownProblem.power(p);
    double m = problem.lipschitz();
    double sigma = problem.sigma();
    double delta0 = problem.gapAt(problem.start());
    Restarts restarts = Restarts.of(q, sigma).withInitialGap(delta0);
    List<Snapshot> run =
        problem.watch(
            TensorMethod.restarted(problem.step(), problem.fixed(), restarts), 200, 1e-150);

    double power = 2.0 / (3 * p + 1);
    double constant = Math.pow(2 * c(p) * m * Math.pow(q / sigma, (p + 1.0) / q), power);
    double decay = power * (p + 1 - q) / q;
    int stages = run.get(run.size() - 1).restarts();
    assertThat(stages).isGreaterThanOrEqualTo(2);
    int total = 0;
    double sum = 0;
    for (int k = 0; k < stages; k++) {
      double delta = delta0 * Math.pow(2, -k);
      total += (int) Math.max(1, Math.ceil(constant * Math.pow(delta, decay)));
      Snapshot last = run.get(total - 1);
      Snapshot first = run.get(total);
      assertThat(List.of(last.restarts(), first.restarts())).containsExactly(k, k + 1);
      assertThat(first.x()).isEqualTo(last.y());
      assertThat(first.weight() * first.proxWeight()).isCloseTo(1, withinPercentage(1e-10));

      assertThat(problem.gapAt(last.y()))
          .isBetween((1 - 1e-12) * sigma / q * Math.pow(problem.distance(last.y()), q), delta / 2);
      sum += Math.pow(2, -k * decay);
      assertThat((double) total)
          .isLessThanOrEqualTo(constant * Math.pow(delta0, decay) * sum + k + 1);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 2", "2, 2", "3, 2", "2, 3", "3, 4"})
  void earlyRestartsComeOnceAProvesThatTheGapHasHalved(int p, int q) {
    KnownProblem problem = q == 2 ? KnownProblem.logistic(p, 1e-2) : KnownProblem.power(p);
    double sigma = problem.sigma();
    double delta = problem.gapAt(problem.start());
    Restarts restarts = Restarts.of(q, sigma).withInitialGap(delta).withEarly(true);
    List<Snapshot> run =
        problem.watch(
            TensorMethod.restarted(problem.step(), problem.fixed(), restarts), 999, 1e-13);
    assertThat(run.get(run.size() - 1).restarts()).isPositive();
    for (int i = 1; i < run.size(); i++) {
      Snapshot before = run.get(i - 1);
      double enough = q == 2 ? 2 / sigma : Math.pow(q * delta / sigma, 2.0 / q) / delta;
      boolean restarted = run.get(i).restarts() > before.restarts();
      assertThat(restarted).isEqualTo(before.weight() >= enough);
      if (restarted) {
        delta /= 2;
        assertThat(problem.gapAt(before.y())).isLessThanOrEqualTo(delta);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void theSwitchComesInsideTheRegionOfQuadraticConvergence(int p) {
    KnownProblem problem = KnownProblem.logistic(p, 0.02);
    double sigma = problem.sigma();
    double m2 = KnownProblem.logistic(2, sigma).lipschitz();
    Restarts restarts = Restarts.of(2, sigma).withEarly(true);
    TensorMethod method =
        TensorMethod.switching(problem.step(), problem.fixed(), restarts, Lipschitz.fixed(m2));
    List<Snapshot> run = problem.watch(method, 100, 1e-13);

    List<Snapshot> cubic = run.stream().dropWhile(k -> k.proxWeight() > 0).toList();
    assertThat(cubic.size()).isBetween(2, run.size() - 2);
    assertThat(problem.gapAt(cubic.get(0).x()))
        .isLessThanOrEqualTo(Math.pow(sigma, 3) / (2 * m2 * m2));
    for (Snapshot k : cubic) {
      assertThat(k.order()).isEqualTo(2);
      assertThat(k.proxWeight()).isZero();
      // |g+| <= (3/2) M_2 |h|^2 and |h| <= |g|/sigma.
      double before = Vec.norm(problem.function().evaluate(k.x(), 1).gradient());
      assertThat(Vec.norm(problem.function().evaluate(k.y(), 1).gradient()))
          .isLessThanOrEqualTo(1.5 * m2 * Math.pow(before / sigma, 2));
    }
  }

  @ParameterizedTest
  @MethodSource("problems")
  void theMethodWithoutConstantsKeepsTheSamePotential(KnownProblem problem) {
    List<Snapshot> run = problem.watch(TensorMethod.optimalAdaptive(), 200, FALL);
    assertThat(run.size()).isBetween(1, 199);
    for (Snapshot k : run) {
      assertThat(
              Math.pow(problem.distance(k.u()), 2) / 2
                  + k.weight() * (problem.gapAt(k.y()) - 1e-15))
          .isLessThanOrEqualTo(Math.pow(problem.distance(problem.start()), 2) / 2);
    }
  }

  @ParameterizedTest
  @CsvSource({"48, 180", "6, 115"})
  void algorithm1SolvesTheHardFunctionInThePapersIterations(double m3, int limit) {
    KnownProblem problem = KnownProblem.hard(25, 3);
    TensorMethod method = TensorMethod.optimal(problem.step(), Lipschitz.fixed(m3));
    List<Snapshot> run = problem.watch(method, limit, 1e-15);
    assertThat(problem.gapAt(run.get(run.size() - 1).y()) / problem.gapAt(problem.start()))
        .isLessThanOrEqualTo(1e-15);
  }
}
