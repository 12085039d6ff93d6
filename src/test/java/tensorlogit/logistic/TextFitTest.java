package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.OptionalInt;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tensorlogit.benchmark.WideRows;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Status;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.Rows;
import tensorlogit.testing.WiredRows;

/** Long rows that share few of their features. */
class TextFitTest {
  private static final Rows TEXT = WideRows.text(300);

  private static Solution proved(Solution fit) {
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.gapBound().orElseThrow()).isLessThan(5.1e-11 * fit.objective());
    return fit;
  }

  @ParameterizedTest
  @CsvSource({"2, true", "2, false", "5, true"})
  void dualSweepsReachTheOptimumOfTensorStepsAndRepeat(int classes, boolean intercept) {
    Random random = new Random(1);
    Rows rows =
        TEXT.map(
            e -> new Rows.Example(e.label() % classes, 0.5 + random.nextDouble(), e.features()));
    ModelSpec model = new ModelSpec(classes, classes > 2, intercept, false, 0.02, 0, null);
    WiredRows inPlace = new WiredRows(rows, 1, new Budget(1 << 29, 1 << 30, 1 << 10, 2));

    Solution near = proved(InMemory.fit(rows, model, InMemory.DEFAULT));
    Solution far =
        proved(
            LogisticSolver.solve(
                PreparedData.of(inPlace, Kernel.AUTO, 0), model, InMemory.DEFAULT, at -> {}));

    assertThat((int) near.ran().details().get("dualSweeps")).isLessThan(80);
    assertThat(near.last().iteration()).isLessThan(2);
    assertThat(far.ran().details()).doesNotContainKey("dualSweeps");
    assertThat(near.objective()).isCloseTo(far.objective(), withinPercentage(5e-9));
    assertThat(InMemory.fit(rows, model, InMemory.DEFAULT).coefficients())
        .isDeepEqualTo(near.coefficients());
  }

  @Test
  void thePortableKernelSweepsToTheSameOptimum() {
    Rows rows = TEXT.mapLabels(y -> y % 5);
    ModelSpec model = InMemory.model(rows, 0.05, 0);
    SolverSpec portable =
        new SolverSpec(
            SolverMethod.TENSOR,
            3,
            OptionalInt.of(1),
            1e-6,
            false,
            false,
            Kernel.PORTABLE,
            null,
            PaperSpec.DEFAULT);

    assertThat(proved(InMemory.fit(rows, model, portable)).objective())
        .isCloseTo(InMemory.fit(rows, model, InMemory.DEFAULT).objective(), withinPercentage(5e-9));
  }

  @ParameterizedTest
  @CsvSource({"2, 1", "8, 1", "8, 0.9"})
  void tiesAmongRareWordsDoNotHoldUpAnL1Fit(int classes, double elasticNet) {
    Rows rows = TEXT.mapLabels(y -> y % classes);

    Solution fit =
        proved(InMemory.fit(rows, InMemory.model(rows, 0.01, elasticNet), InMemory.DEFAULT));

    assertThat(fit.last().iteration()).isLessThan(25);
    assertThat((int) fit.ran().details().get("hessianProducts")).isLessThan(600);
  }

  /** The driver may receive only a part of the rows at once. */
  @Test
  void anL1FitOfRowsInPlaceFetchesItsWorkingSetAndTakesFewJobs() {
    Rows rows = TEXT.mapLabels(y -> y % 8);
    ModelSpec model = InMemory.model(rows, 0.01, 1);
    WiredRows wire = new WiredRows(rows, 6, new Budget(1 << 29, 1 << 30, 1 << 18, 2));
    SolverSpec inPlace =
        new SolverSpec(
            SolverMethod.TENSOR,
            3,
            OptionalInt.empty(),
            1e-6,
            false,
            false,
            Kernel.AUTO,
            null,
            PaperSpec.DEFAULT,
            0);

    Solution fit =
        proved(
            LogisticSolver.solve(PreparedData.of(wire, Kernel.AUTO, 0), model, inPlace, at -> {}));

    assertThat(fit.ran().details()).containsEntry("rows", "in place");
    assertThat(wire.jobs()).hasSizeLessThan(150);
    assertThat(fit.objective())
        .isCloseTo(InMemory.fit(rows, model, InMemory.DEFAULT).objective(), withinPercentage(5e-9));
  }
}
