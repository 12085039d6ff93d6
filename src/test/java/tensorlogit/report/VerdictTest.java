package tensorlogit.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.optimize.Status;
import tensorlogit.testing.Rows;

class VerdictTest {
  private static final String CLAIM = "at the optimum";
  private static final String GREEN = "verdict good";
  private static final Rows ROWS = Rows.random(new Random(1), 60, 3, 2, 0);

  @ParameterizedTest
  @CsvSource({
    "0.5, 4e-10, at the optimum",
    "0.5, 6.01e-10, at most 6.1e-10 more",
    "1e-8, 1e-14, at most 1.0e-14 more",
    "0.5, 0.5, nothing shows",
    "0.5, , nothing shows",
    "0.5, NaN, nothing shows",
    "Infinity, Infinity, nothing shows"
  })
  void onlyATinyBoundShowsTheOptimum(double objective, Double bound, String words) {
    Verdict verdict = new Verdict(Status.CONVERGED, objective, bound, false, false);
    assertThat(verdict.sentence()).startsWith("Converged").contains(words);
    assertThat(verdict.sentence().contains(CLAIM)).isEqualTo(words.equals(CLAIM));
    assertThat(verdict.showsOptimum()).isEqualTo(words.equals(CLAIM));
  }

  @Test
  void aSeparatedFitHasNoOptimumToBeNear() {
    Verdict verdict = new Verdict(Status.SEPARATED, 0.5, 1e-14, false, false);
    assertThat(verdict.showsOptimum()).isFalse();
    assertThat(verdict.certificate()).endsWith("within 1.0e-14 of its infimum");
  }

  private static List<String> displays(TensorLogisticRegression estimator, Rows rows) {
    FitReport report = FitReport.of(estimator.fit(rows.frame(1)));
    assertThat(report.status()).isEqualTo(Status.CONVERGED);
    return List.of(
        TextReport.of(report),
        Notebook.table(report),
        Notebook.html(report),
        HtmlReport.page("", report, List.of(), List.of(), List.of()));
  }

  @Test
  void everyDisplayShowsTheBoundBesideTheClaim() {
    List<String> displays = displays(new TensorLogisticRegression(), ROWS);
    assertThat(displays).allSatisfy(text -> assertThat(text).contains(CLAIM, "provably within"));
    assertThat(displays.get(3)).contains(GREEN);
  }

  @Test
  void noDisplayClaimsMoreThanIsKnown() {
    TensorLogisticRegression loose = new TensorLogisticRegression().setMethod("lbfgs");
    loose.setRegParam(0.01).setTol(0.1);
    assertThat(displays(loose, ROWS))
        .allSatisfy(
            text -> assertThat(text).contains("steps became small").doesNotContain(CLAIM, GREEN));
    assertThat(displays(new TensorLogisticRegression().setFirth(true), ROWS))
        .allSatisfy(
            text ->
                assertThat(text)
                    .contains("best minimum found")
                    .doesNotContain(CLAIM, GREEN, "provably"));
    assertThat(displays(new TensorLogisticRegression(), ROWS.mapLabels(label -> 1)))
        .allSatisfy(
            text -> assertThat(text).contains("nothing to fit").doesNotContain(CLAIM, GREEN));
  }
}
