package tensorlogit.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import tensorlogit.FitReport;
import tensorlogit.SampleReports;

class NotebookTest {
  private static final FitReport HOSTILE =
      SampleReports.separated(List.of("%html <b>", "\"a\tb", "x\n%html y", "=1+1", "", "-1"), 1);

  @Test
  void namesCannotBreakTheTable() {
    List<String> lines = Notebook.table(HOSTILE).lines().toList();
    assertThat(lines).filteredOn(line -> line.startsWith("%")).hasSize(2);
    List<String> rows = lines.subList(2, lines.lastIndexOf(""));
    assertThat(rows).allSatisfy(row -> assertThat(row.split("\t", -1)).hasSize(9));
    assertThat(rows)
        .map(row -> row.split("\t", -1)[0])
        .containsExactly(
            "(intercept)", "'%html <b>", "'\"a\\tb", "x\\n%html y", "'=1+1", "'", "-1");
  }

  @Test
  void htmlIsOneLineAndThenReturnsToText() {
    assertThat(Notebook.html(HOSTILE)).matches("\n%html [^\n]+\n%text ").doesNotContain("<b>");
  }

  @Test
  void outputStaysWithinZeppelinsLimit() {
    FitReport wide = SampleReports.wide(5000);
    assertThat(List.of(Notebook.table(wide), Notebook.html(wide)))
        .allSatisfy(output -> assertThat(output).contains("of 5,001").hasSizeLessThan(102_400));
  }
}
