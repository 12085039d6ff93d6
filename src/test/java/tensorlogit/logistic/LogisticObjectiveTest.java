package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.inference.FirthObjective;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.testing.Rows;

class LogisticObjectiveTest {
  private static final double STEP = 1e-5;

  private static LogisticObjective objective(int classes, boolean intercept, double regParam) {
    Rows rows =
        Rows.random(new Random(classes), 300, 5, classes, 0.4)
            .withFeature(e -> 7)
            .weighted(1, 2, 0.5);
    PassRunner runner =
        PassRunner.inMemory(rows.blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES));
    return LogisticObjective.of(
        PreparedData.of(runner, Kernel.AUTO, 6),
        new ModelSpec(classes, classes > 2, intercept, false, regParam, 0, null),
        Kernel.AUTO);
  }

  private static double[] difference(Function<double[], double[]> f, double[] x, double[] h) {
    return Vec.times(
        0.5 / STEP, Vec.minus(f.apply(Vec.plus(x, STEP, h)), f.apply(Vec.plus(x, -STEP, h))));
  }

  @ParameterizedTest
  @CsvSource({"2, true", "2, false", "4, true", "3, false"})
  void derivativesOfOrdersOneToThreeMatchFiniteDifferences(int classes, boolean intercept) {
    LogisticObjective f = objective(classes, intercept, 0.03);
    Random random = new Random(9);
    double[] h = random.doubles(f.dimension(), -1, 1).toArray();
    // At the null point the Hessian comes from one Gram matrix, and elsewhere from pairs.
    for (double[] x :
        new double[][] {f.design().nullPoint(), random.doubles(h.length, -1, 1).toArray()}) {
      assertThat(Vec.dot(f.evaluate(x, 1).gradient(), h))
          .isCloseTo(
              difference(y -> new double[] {f.evaluate(y, 0).value()}, x, h)[0], within(1e-8));
      assertThat(Vec.times(f.evaluate(x, 2).hessian(), h))
          .containsExactly(difference(y -> f.evaluate(y, 1).gradient(), x, h), within(1e-8));
      assertThat(f.thirdDerivative(x, h))
          .containsExactly(
              difference(y -> Vec.times(f.evaluate(y, 2).hessian(), h), x, h), within(1e-8));
    }
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void soDoesTheGradientOfFirthsObjective(boolean intercept) {
    FirthObjective f = new FirthObjective(objective(2, intercept, 0));
    Random random = new Random(10);
    double[] x = random.doubles(f.dimension(), -1, 1).toArray();
    double[] h = random.doubles(f.dimension(), -1, 1).toArray();
    assertThat(Vec.dot(f.evaluate(x, 1).gradient(), h))
        .isCloseTo(difference(y -> new double[] {f.evaluate(y, 1).value()}, x, h)[0], within(1e-8));
  }
}
