package tensorlogit.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import tensorlogit.FitReport;
import tensorlogit.SampleReports;

class TextReportTest {
  @Test
  void readsLikeAnRSummary() {
    assertThat(TextReport.of(SampleReports.binomial(List.of("age", "年齢"))))
        .isEqualTo(
            """
            Converged: the coefficients are at the optimum.

            Model:       log-odds of "yes" against "no", from 1,200 rows and 2 features
            Objective:   0.5000000000000
            Certificate: the objective is provably within 1.3e-12 of its optimum
            Deviance:    1200.000 with 3 parameters (null deviance 1600.000)
            AIC, BIC:    1206.000, 1221.270
            Method:      tensor, order 3, portable kernel; lipschitz 0.1250
            Cost:        2 iterations, 5 passes (3 with a Hessian), 6 Spark jobs, 0.25 s

            Term         Estimate  Std. Error  z value  Pr(>|z|)     Odds ratio   2.5 %  97.5 %
            (intercept)  -1.00000     0.25000    -4.00   0.00400 **      0.3679  0.2254  0.6005
            age          0.500000     0.25000     2.00   0.00400 **       1.649   1.010   2.691
            年齢          1.00000     0.25000     4.00   0.00400 **       2.718   1.665   4.437

            Stars: *** p < 0.001, ** p < 0.01, * p < 0.05, . p < 0.1.
            2.5 % and 97.5 % are the ends of the odds ratio's 95% Wald interval.
            """);
  }

  @Test
  void namesTheDiagnosisAndCanLeaveWarningsOut() {
    FitReport report = SampleReports.separated(List.of("a", "b"), Double.NEGATIVE_INFINITY);
    assertThat(TextReport.of(report))
        .contains("quasi-complete, in 13 of 1,200 rows, by a", "Collinear:   a, b", "-Inf", "NA")
        .contains("Warning: a separates the classes.\n");
    assertThat(TextReport.withoutWarnings(report, List.of())).doesNotContain("Warning");
  }

  @Test
  void controlCharactersNeverReachTheTerminal() {
    String text = TextReport.of(SampleReports.separated(List.of("a\u001b[2J\r\nb\u202e"), 1));
    assertThat(text).contains("a\\u001b[2J\\r\\nb\\u202e").doesNotContain("\u001b", "\r", "\u202e");
  }

  @Test
  void multinomialRowsNameTheirClass() {
    assertThat(TextReport.of(SampleReports.multinomial(List.of("x", "y", "z"), List.of("a"))))
        .contains("3 classes (x, y, z)")
        .containsPattern("\nx +a +-0.500000")
        .containsPattern("\nz +a +0.500000");
  }

  @Test
  void wideFitShowsItsInterceptAndLargestCoefficients() {
    String text = TextReport.of(SampleReports.wide(100_000));
    assertThat(text)
        .startsWith("Not converged")
        .contains("(intercept)", "f99999 ", "200 of 100,001", SampleReports.NO_INFERENCE)
        .doesNotContain("f0 ", "Std. Error");
    assertThat(text.lines()).hasSizeLessThan(220);
  }
}
