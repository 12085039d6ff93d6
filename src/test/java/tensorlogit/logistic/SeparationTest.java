package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.junit.jupiter.api.Test;
import tensorlogit.optimize.Status;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.ReferenceProblem;
import tensorlogit.testing.Rows;

class SeparationTest {

  @Test
  void a9aHas87SeparatedRowsInFiveFeatures() {
    Solution fit = InMemory.fit(ReferenceProblem.named("a9a-unpenalised").rows());
    assertThat(fit.status()).isEqualTo(Status.SEPARATED);
    assertThat(fit.findings().separatedRows()).isEqualTo(87);
    assertThat(fit.findings().completeSeparation()).isFalse();
    assertThat(fit.findings().separatedFeatures()).containsExactly(11, 12, 33, 88, 122);
  }

  @Test
  void mushroomsAreCompletelySeparated() {
    Solution fit = InMemory.fit(ReferenceProblem.named("mushrooms-l2").rows());
    assertThat(fit.findings().completeSeparation()).isTrue();
    assertThat(fit.findings().separatedRows()).isEqualTo(8124);
    assertThat(fit.last().hessianPasses()).isLessThanOrEqualTo(20);
  }

  @Test
  void aFeatureThatLeaksTheLabelIsNamedAlone() {
    Random random = new Random(1);
    Rows rows =
        Rows.random(random, 500, 12, 2, 0)
            .withFeature(e -> 40 + e.label() + 0.4 * random.nextDouble());
    assertThat(InMemory.fit(rows).findings().separatedFeatures()).containsExactly(12);
  }

  @Test
  void largeMarginsAloneRaiseNoAlarm() {
    Rows near = Rows.random(new Random(2), 200, 1, 2, 0);
    double slope = InMemory.fit(near).coefficients()[0][0];
    Rows far = Rows.of(new double[][] {{1, 60 / slope}, {0, -900 / slope}, {1, 1e4 / slope}});
    Solution fit = InMemory.fit(near.plus(far));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.gapBound()).isPresent();
  }

  @Test
  void theVerdictAndTheRowsAgreeWithALinearProgram() {
    int[] verdicts = new int[3];
    for (int seed = 0; seed < Integer.getInteger("trials", 150); seed++) {
      Rows rows = planted(new Random(seed * 7919L));
      if (rows.classes() < 2) {
        continue;
      }
      long expected = separatedRows(rows);
      Solution fit = InMemory.fit(rows, InMemory.model(rows, 0, 0), InMemory.DEFAULT);
      assertThat(fit.findings().separatedRows()).as("seed %s", seed).isEqualTo(expected);
      assertThat(fit.status())
          .as("seed %s", seed)
          .isEqualTo(expected > 0 ? Status.SEPARATED : Status.CONVERGED);
      assertThat(fit.gapBound().orElseThrow()).as("seed %s", seed).isLessThan(1e-10);
      assertThat(new NaiveObjective(rows, 0, 0, true).at(fit.coefficients()) - fit.objective())
          .as("seed %s", seed)
          .isBetween(-1e-11, 1e-11);
      verdicts[expected == 0 ? 0 : fit.findings().completeSeparation() ? 2 : 1]++;
    }
    assertThat(Arrays.stream(verdicts).min().orElseThrow())
        .as("each verdict occurs")
        .isGreaterThan(10);
  }

  /** Small whole numbers, so that ties are exact for the linear program too. */
  private static Rows planted(Random random) {
    int classes = random.nextInt(3) == 0 ? 3 : 2;
    Rows rows =
        Rows.random(
                random,
                12 + random.nextInt(40),
                1 + random.nextInt(4),
                classes,
                random.nextInt(2) * 0.5)
            .mapFeatures(x -> Arrays.stream(x).map(v -> Math.rint(2 * v)).toArray());
    Rows changed =
        switch (random.nextInt(6)) {
          case 0 -> rows.withFeature(e -> e.label() == 1 && random.nextInt(4) == 0 ? 1 : 0);
          case 1 ->
              rows.withFeature(
                  e -> e.features().apply(0) + (e.label() == 0 ? random.nextInt(3) : 0));
          case 2 -> rows.withFeature(e -> e.label() + random.nextInt(2));
          case 3 ->
              rows.withFeature(e -> 3 * e.label() + random.nextInt(3) - e.features().apply(0));
          case 4 -> rows.withFeature(e -> 1 - e.features().apply(0));
          default -> rows;
        };
    return changed.indexed();
  }

  /**
   * Maximises Σ t over directions b, with each row's lead on each rival at least its t, and t in
   * [0, 1]. Since b can be scaled, t is 1 for exactly the pairs that can be separated.
   */
  private static long separatedRows(Rows rows) {
    int width = rows.features() + 1;
    int rivals = rows.classes() - 1;
    int coefficients = width * rivals;
    int pairs = rows.size() * rivals;
    List<LinearConstraint> constraints = new ArrayList<>();
    for (int pair = 0; pair < pairs; pair++) {
      Rows.Example example = rows.examples().get(pair / rivals);
      int own = (int) example.label();
      int rival = (own + 1 + pair % rivals) % rows.classes();
      // b is the difference of two non-negative vectors, and class 0's coefficients are zero.
      double[] behind = new double[2 * coefficients + pairs];
      for (int c = 0; c < coefficients; c++) {
        double x = c % width == width - 1 ? 1 : example.features().apply(c % width);
        int k = 1 + c / width;
        behind[c] = k == rival ? x : k == own ? -x : 0;
        behind[coefficients + c] = -behind[c];
      }
      behind[2 * coefficients + pair] = 1;
      // A tiny distinct slack breaks the ties on which the simplex method would stall.
      constraints.add(new LinearConstraint(behind, Relationship.LEQ, 1e-7 * (1 + Math.sqrt(pair))));
      double[] cap = new double[behind.length];
      cap[2 * coefficients + pair] = 1;
      constraints.add(new LinearConstraint(cap, Relationship.LEQ, 1));
    }
    double[] gain = new double[2 * coefficients + pairs];
    Arrays.fill(gain, 2 * coefficients, gain.length, 1);
    double[] best =
        new SimplexSolver(1e-9, 10, 1e-10)
            .optimize(
                new MaxIter(100_000),
                new LinearObjectiveFunction(gain, 0),
                new LinearConstraintSet(constraints),
                GoalType.MAXIMIZE,
                new NonNegativeConstraint(true),
                PivotSelectionRule.DANTZIG)
            .getPoint();
    return IntStream.range(0, pairs)
        .filter(pair -> best[2 * coefficients + pair] > 0.5)
        .map(pair -> pair / rivals)
        .distinct()
        .count();
  }
}
