package tensorlogit.logistic.wide;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.wide.IndicatorSample;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.CountingRunner;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.MeanLoss;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.testing.Rows;
import tensorlogit.testing.WiredRows;

class ForestTest {
  private static final int FEATURES = 86;

  private final Random random = new Random(1);

  /** Items of brands of kinds. Dirty rows also have a date, a count, and at times a wrong brand. */
  private LogisticObjective objective(int classes, boolean dirty) {
    Rows rows =
        new Rows(
            IntStream.range(0, 2000)
                .mapToObj(
                    i -> {
                      int item = random.nextInt(64);
                      double[] x = new double[FEATURES];
                      x[item] = 1;
                      x[64 + (dirty && i % 50 == 0 ? random.nextInt(64) : item) / 4] = 1;
                      x[80 + item / 16] = 1;
                      x[84] = dirty ? 2000 + random.nextInt(20) : 0;
                      x[85] = dirty ? random.nextInt(4) / 2 * 2 : 0;
                      return new Rows.Example(i % classes, 1 + i % 3, Vectors.dense(x).toSparse());
                    })
                .toList());
    WiredRows wire = new WiredRows(rows, 2);
    ModelSpec model = new ModelSpec(classes, classes > 2, dirty, false, 1e-3, 0, null);
    Design design =
        Design.sparse(PreparedData.of(wire, Kernel.AUTO, 0).summary(), model, Kernel.AUTO);
    return LogisticObjective.of(new MeanLoss(design, design.view, new CountingRunner(wire)));
  }

  private static Forest forest(LogisticObjective objective) {
    return ForestFinder.find(
        IndicatorSample.of(objective.loss().runner, 1), FEATURES, j -> true, 6000);
  }

  private static WideModel model(LogisticObjective objective, int[] places, double[] x) {
    WorkingColumns working = new WorkingColumns(objective, places, forest(objective), true);
    double[] ridge = Vec.select(objective.regulariser().ridge(), places);
    return new WideModel(working, x, ridge, 0, false, new int[0], null);
  }

  private double[] vector(int length) {
    return random.doubles(length, -0.1, 0.1).toArray();
  }

  @Test
  void eachItemFindsItsBrandAndEachBrandItsKind() {
    Forest forest = forest(objective(2, true));

    assertThat(forest.size()).isEqualTo(84);
    for (int n = 0; n < forest.size(); n++) {
      int column = forest.columns()[n];
      int parent = forest.parents()[n] < 0 ? -1 : forest.columns()[forest.parents()[n]];
      assertThat(parent).isEqualTo(column < 80 ? 64 + column / 4 : -1);
    }
    assertThat(forest.shortening()).isBetween(0.33, 0.37);
  }

  @ParameterizedTest
  @CsvSource({"2, 1", "2, 2", "3, 1", "3, 3"})
  void nestedRowsGiveThePlainRowsValuesAndDerivatives(int classes, int everyNth) {
    LogisticObjective objective = objective(classes, true);
    int size = objective.dimension();
    int[] places = IntStream.range(0, size).filter(j -> j % everyNth == 0).toArray();
    double[] x = vector(places.length);
    double[] v = vector(places.length);
    WideModel model = model(objective, places, x);
    double[] ahead = Vec.spread(Vec.plus(x, 1e-4, v), places, size);
    double[] behind = Vec.spread(Vec.plus(x, -1e-4, v), places, size);
    double[] change =
        Vec.minus(
            objective.evaluate(ahead, 1).gradient(), objective.evaluate(behind, 1).gradient());

    assertThat(model.along(v, new double[] {1e-4})[0])
        .isCloseTo(objective.evaluate(ahead, 0).value(), within(1e-13));
    assertThat(model.times(v))
        .containsExactly(Vec.times(5e3, Vec.select(change, places)), within(1e-8));
  }

  @Test
  void thePreconditionerInvertsTheHessianOfOneFamilyOnAnyFace() {
    LogisticObjective objective = objective(2, false);
    int[] places = IntStream.range(0, objective.dimension()).toArray();
    WideModel model = model(objective, places, vector(places.length));
    int[] held = {3, 20, 65, 70, 81};
    double[] v = vector(places.length);
    Arrays.stream(held).forEach(j -> v[j] = 0);
    double[] product = model.times(v).clone();
    Arrays.stream(held).forEach(j -> product[j] = 0);

    assertThat(model.preconditioner(held, 0).apply(product)).containsExactly(v, within(1e-4));
  }
}
