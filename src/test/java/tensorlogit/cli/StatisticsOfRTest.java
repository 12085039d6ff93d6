package tensorlogit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tensorlogit.testing.SharedData;

/** The command line against the values of R's glm, sandwich, car and nnet. */
class StatisticsOfRTest {
  private static JsonNode train(Path file, String flags) throws IOException {
    Stream<Object> words =
        Stream.concat(Stream.of("train", file, "--json"), Stream.of(flags.split(" ")));
    return Run.of(words.toArray()).succeeded().json();
  }

  private static JsonNode admissions(String flags) throws IOException {
    return train(SharedData.data("binary.csv"), "--label admit " + flags);
  }

  private static JsonNode smallCase(String name, String flags) throws IOException {
    return train(SharedData.smallCase(name), flags);
  }

  /** A number, or the numbers of an object or an array in their order. */
  private static void assertNumbers(JsonNode actual, double... expected) {
    List<JsonNode> numbers = new ArrayList<>();
    (actual.isNumber() ? List.of(actual) : actual).forEach(numbers::add);
    assertThat(numbers).hasSize(expected.length);
    for (int i = 0; i < expected.length; i++) {
      assertThat(numbers.get(i).asDouble(Double.NaN))
          .isCloseTo(expected[i], within(1e-6 * Math.abs(expected[i])));
    }
  }

  @Test
  void robustErrors() throws IOException {
    JsonNode fit = admissions("--features gre,gpa --robust");
    assertNumbers(fit.get("standardErrors"), 1.073981223844, 0.001070372662, 0.333738052351);
    assertThat(fit.get("covarianceType").asText()).isEqualTo("robust");
  }

  @Test
  void clusteredErrors() throws IOException {
    JsonNode fit = admissions("--cluster rank");
    assertNumbers(fit.get("standardErrors"), 0.6232214914, 0.0005134626252, 0.2097408532);
    assertThat(fit.get("cluster").asText()).isEqualTo("rank");
    assertThat(fit.get("warnings").toString()).contains("only 4 clusters");
  }

  @Test
  void anOffset() throws IOException {
    JsonNode fit = admissions("--features gre --offset gpa");
    assertNumbers(fit.get("intercept"), -5.631886121);
    assertNumbers(fit.get("coefficients"), 0.002419934094);
    assertNumbers(fit.get("standardErrors"), 0.615270467, 0.001000935059);
    assertNumbers(fit.get("deviance"), 480.9271715);
    assertNumbers(fit.get("nullDeviance"), 486.9969524);
  }

  @Test
  void theTestOfAColumn() throws IOException {
    JsonNode test = admissions("--categorical rank --baseline rank=3").at("/termTests/rank");
    assertNumbers(test.get("chiSquare"), 20.89532374);
    assertNumbers(test.get("degreesOfFreedom"), 3);
    assertThat(test.get("pValue").asDouble()).isCloseTo(0.0001107, within(1e-7));
  }

  @Test
  void counts() throws IOException {
    JsonNode fit = smallCase("counts-small.csv", "--trials n");
    assertNumbers(fit.get("intercept"), -2.6251264644);
    assertNumbers(fit.get("coefficients"), 0.7678380878);
    assertNumbers(fit.get("standardErrors"), 0.4491677625, 0.1194890087);
    assertNumbers(fit.get("deviance"), 59.32029599);
    assertNumbers(fit.get("aic"), 120.0854111);
    assertNumbers(fit.get("rows"), 60);
    assertThat(smallCase("counts-small.csv", "--ignore n").get("warnings").toString())
        .contains("--trials");
  }

  @Test
  void surveyWeights() throws IOException {
    JsonNode robust = smallCase("survey-weights.csv", "--weight w --robust");
    assertNumbers(robust.at("/standardErrors/x"), 0.2382914779);
    assertThat(robust.get("warnings")).isEmpty();
    assertThat(smallCase("survey-weights.csv", "--weight w").get("warnings").toString())
        .contains("hardly counts", "--robust");
  }

  @Test
  void aChosenBaseline() throws IOException {
    JsonNode fit = smallCase("rare-baseline.csv", "--baseline marital=Married");
    assertNumbers(fit.at("/coefficients/marital=Divorced"), -0.8109302);
    assertNumbers(fit.at("/coefficients/marital=Single"), -1.5040774);
    assertNumbers(fit.at("/standardErrors/marital=Divorced"), 0.645497);
    assertNumbers(fit.at("/standardErrors/marital=Single"), 0.689202);
    assertThat(smallCase("rare-baseline.csv", "--quiet").get("warnings").toString())
        .contains("Annulled", "--baseline marital=");
  }

  @Test
  void aReferenceClass() throws IOException {
    JsonNode fit = smallCase("three-classes.csv", "--baseline y=bus");
    assertThat(fit.get("classes").get(1).asText()).isEqualTo("car");
    assertNumbers(fit.at("/oddsRatios/x0/1"), 1.9942375);
    assertNumbers(fit.at("/oddsRatios/x1/1"), 1.6556885);
  }

  @Test
  void shares() throws IOException {
    JsonNode fit = smallCase("fraction.csv", "--fractional");
    assertNumbers(fit.get("intercept"), -1.532477);
    assertNumbers(fit.get("coefficients"), 1.021651);
    assertThat(fit.get("covarianceType").asText()).isEqualTo("robust");
    assertThat(fit.get("aic").isNull()).isTrue();
    assertThat(smallCase("fraction.csv", "--quiet").get("warnings").toString())
        .contains("--fractional");
  }

  @Test
  void allLevels() throws IOException {
    JsonNode fit = smallCase("no-intercept.csv", "--no-intercept --all-levels");
    assertNumbers(fit.get("coefficients"), 1.0986123, -0.6931472);
    assertNumbers(fit.get("deviance"), 8.317766);
    assertThat(smallCase("no-intercept.csv", "--no-intercept").get("warnings").toString())
        .contains("one half", "--all-levels");
  }
}
