package tensorlogit.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tensorlogit.SampleReports;

class JsonReportTest {
  @Test
  void keepsEveryPromisedKey() throws IOException {
    JsonNode json = parse(JsonReport.of(SampleReports.binomial(List.of("a", "b"))));
    String promised =
        "status method order kernel rows classes objective gapBound intercept coefficients"
            + " standardErrors pValues deviance nullDeviance aic separatedFeatures"
            + " collinearFeatures iterations passes hessianPasses sparkJobs seconds warnings";
    assertThat(json.fieldNames()).toIterable().contains(promised.split(" "));
    assertThat(json.get("intercept").doubleValue()).isEqualTo(-1);
    assertThat(json.get("coefficients")).hasToString("{\"a\":0.5,\"b\":1.0}");
    assertThat(json.get("standardErrors"))
        .hasToString("{\"(intercept)\":0.25,\"a\":0.25,\"b\":0.25}");
    assertThat(json.at("/confidenceIntervals/b")).hasToString("[0.51,1.49]");
  }

  @Test
  void multinomialHasAnArrayInPlaceOfEachNumber() throws IOException {
    JsonNode json =
        parse(JsonReport.of(SampleReports.multinomial(List.of("x", "y", "z"), List.of("a", "b"))));
    assertThat(json.get("intercept").get(2).doubleValue()).isEqualTo(-1);
    assertThat(json.at("/coefficients/b")).hasToString("[-1.0,0.0,1.0]");
    assertThat(json.at("/pValues/(intercept)")).hasSize(3);
  }

  @Test
  void infiniteAndMissingValuesAreValidJson() throws IOException {
    String text = JsonReport.of(SampleReports.separated(List.of("é\n"), Double.NEGATIVE_INFINITY));
    assertThat(text).matches("\\p{Print}*").doesNotContain("NaN");
    JsonNode json = parse(text);
    assertThat(json.get("intercept").textValue()).isEqualTo("-Infinity");
    assertThat(json.get("standardErrors").get("é\n").isNull()).isTrue();
    assertThat(json.get("separatedRows").intValue()).isEqualTo(13);
  }

  @Test
  void repeatedNamesLoseNoCoefficient() throws IOException {
    JsonNode json =
        parse(JsonReport.of(SampleReports.binomial(List.of("a", "a", "a#2", "(intercept)"))));
    assertThat(json.get("coefficients"))
        .hasToString("{\"a\":0.5,\"a#3\":1.0,\"a#2\":1.5,\"(intercept)#2\":2.0}");
  }

  @Test
  void penalisedFitSaysWhyItHasNoErrorsAndTakesMoreKeys() throws IOException {
    JsonNode json = parse(JsonReport.of(SampleReports.wide(3), Map.of("seconds", 9)));
    assertThat(json.get("standardErrors").isNull()).isTrue();
    assertThat(json.get("whyNoInference").textValue()).isEqualTo(SampleReports.NO_INFERENCE);
    assertThat(json.get("seconds").intValue()).isEqualTo(9);
  }

  private static JsonNode parse(String text) throws IOException {
    return JsonMapper.builder()
        .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
        .build()
        .readTree(text);
  }
}
