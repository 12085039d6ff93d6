package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.optimize.Status;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.Rows;
import tensorlogit.testing.WiredRows;

class OccurringFeaturesTest {
  /** Feature j becomes feature {@code gap} (j + 1) - 1. */
  private static Rows spreadOut(Rows rows, int gap) {
    return rows.mapVectors(
        x -> {
          SparseVector sparse = x.toSparse();
          int[] at = Arrays.stream(sparse.indices()).map(j -> gap * (j + 1) - 1).toArray();
          return Vectors.sparse(gap * x.size(), at, sparse.values());
        });
  }

  private static Solution fit(WiredRows wire, ModelSpec model) {
    PreparedData data = PreparedData.of(wire, Kernel.AUTO, 1 << 24);
    return LogisticSolver.solve(data, model, InMemory.DEFAULT, point -> {});
  }

  @Test
  void theAnswerAndTheMessagesAreThoseOfTheFeaturesInUse() {
    Rows rows = Rows.random(new Random(1), 300, 49, 3, 0.9);
    ModelSpec model = InMemory.model(rows, 0.01, 0);
    WiredRows narrow = new WiredRows(rows, 3);
    WiredRows wide = new WiredRows(spreadOut(rows, 20_000), 3);

    Solution expected = fit(narrow, model);
    Solution found = fit(wide, model);

    assertThat(found.objective()).isCloseTo(expected.objective(), within(1e-14));
    assertThat(found.coefficients()[2][7 * 20_000 - 1])
        .isCloseTo(expected.coefficients()[2][6], within(1e-12));
    assertThat(found.coefficients()[2][49 * 20_000])
        .isCloseTo(expected.coefficients()[2][49], within(1e-12));
    assertThat(wide.bytes()).isLessThan(narrow.bytes() * 11 / 10);
  }

  @Test
  void statisticsAndFindingsNameTheDeclaredFeatures() {
    Rows rows = Rows.random(new Random(2), 200, 3, 2, 0.5).withFeature(e -> e.features().apply(0));

    Solution narrow = InMemory.fit(rows);
    Solution wide = InMemory.fit(spreadOut(rows, 1000));

    assertThat(wide.findings().collinearFeatures()).containsExactly(List.of(999, 3999));
    assertThat(wide.covariance().orElseThrow().between(0, 1999, 0, 4000))
        .isCloseTo(narrow.covariance().orElseThrow().between(0, 1, 0, 4), within(1e-14));
    assertThat(wide.covariance().orElseThrow().between(0, 5, 0, 5)).isNaN();
  }

  @Test
  void aPureLevelAmongManyDeclaredFeaturesIsNamed() {
    Rows rows =
        Rows.of(
            new double[] {1, 1, 0},
            new double[] {1, 1, 0},
            new double[] {1, 0, 1},
            new double[] {0, 0, 1},
            new double[] {1, 0, 0},
            new double[] {0, 0, 0},
            new double[] {0, 0, 0});

    Solution solution = InMemory.fit(spreadOut(rows, 50_000));

    assertThat(solution.status()).isEqualTo(Status.SEPARATED);
    assertThat(solution.findings().separatedFeatures()).containsExactly(49_999);
  }

  @Test
  void manyColumnsAreSummarisedInPiecesThatTheDriverAccepts() {
    int width = 600_000;
    Rows rows =
        new Rows(
            IntStream.range(0, 8)
                .mapToObj(
                    i -> {
                      int[] at = IntStream.range(0, width / 4).map(e -> 4 * e + i % 4).toArray();
                      double[] x = Arrays.stream(at).mapToDouble(j -> j + 1).toArray();
                      return new Rows.Example(i % 2, 1, Vectors.sparse(width, at, x));
                    })
                .toList());
    WiredRows wire = new WiredRows(rows, 2, new Budget(1 << 30, 1 << 30, 16 << 20, 2));

    DataSummary summary = DataSummary.of(wire, Kernel.AUTO, width);

    assertThat(wire.largestResults()).isLessThan((16 << 20) + 10_000);
    assertThat(summary.rows()).isEqualTo(8);
    assertThat(summary.occurring()).hasSize(width);
    for (int j = 0; j < width; j += 997) {
      assertThat(summary.mean(j)).isCloseTo((j + 1) / 4.0, within(1e-9));
      assertThat(summary.greatest(j)).isEqualTo(j + 1);
    }
  }
}
