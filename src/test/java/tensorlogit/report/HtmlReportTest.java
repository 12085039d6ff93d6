package tensorlogit.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import tensorlogit.SampleReports;

class HtmlReportTest {
  @Test
  void putsTheVerdictFirstAndLoadsNothing() {
    String page = page("age");
    assertThat(page)
        .containsSubsequence(
            "Separated:",
            "age separates the classes.",
            "Convergence",
            "Coefficients",
            "ROC curve",
            "Calibration",
            "How the data was read")
        .doesNotContain("<script", "<link", "src=", "href=", "url(", "NaN");
  }

  @Test
  void usersTextAddsNoMarkup() {
    String hostile = page("<img src=x>\"'&");
    assertThat(hostile).contains("&lt;img src=x&gt;&#34;&#39;&amp;");
    assertThat(hostile.split("<", -1)).hasSameSizeAs(page("age").split("<", -1));
  }

  @Test
  void wideFitMakesAPageThatOpens() {
    assertThat(HtmlReport.page("wide", SampleReports.wide(50_000), List.of(), List.of(), List.of()))
        .contains("2,000 of 50,001")
        .doesNotContain("ROC")
        .hasSizeLessThan(1_000_000);
  }

  private static String page(String name) {
    double[] points = {0, 0.5, 1};
    return HtmlReport.page(
        name,
        SampleReports.separated(List.of(name, "b"), Double.POSITIVE_INFINITY),
        List.of(name),
        List.of(name),
        List.of(
            new Performance(
                JudgedRows.HOLDOUT,
                9,
                0.6,
                0.7,
                0.5,
                List.of(new ClassCurves(name, 0.5, points, points, points, points)))));
  }
}
