package tensorlogit.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import tensorlogit.FitReport;
import tensorlogit.SampleReports;

class PythonFormsTest {
  private final PythonForms forms = new PythonForms();

  @Test
  void theBundleIsAsciiAndHoldsEveryFormOfASmallReport() throws IOException {
    FitReport report = SampleReports.separated(List.of("größe", "\uD83D\uDE00"), 1);
    String text = forms.render(report, "bundle");
    // The client counts characters to ask for the next piece, and Java counts an emoji as two.
    assertThat(text).isASCII();
    JsonNode bundle = new ObjectMapper().readTree(text);
    for (String form :
        List.of("json", "coefficients", "covariance", "text", "table", "html", "fragment")) {
      assertThat(bundle.get(form).asText()).isEqualTo(forms.render(report, form));
    }
  }

  @Test
  void theTableKeepsTermsThatShareAName() throws IOException {
    FitReport report = SampleReports.separated(List.of("x", "x"), 1);
    JsonNode columns = new ObjectMapper().readTree(forms.render(report, "coefficients"));
    assertThat(columns.get("term")).map(JsonNode::asText).containsExactly("(intercept)", "x", "x");
  }
}
