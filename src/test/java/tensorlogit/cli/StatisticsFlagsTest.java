package tensorlogit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatisticsFlagsTest {
  /**
   * Never to be rewritten. Fitted with --trials n --offset prior --all-levels --no-intercept, its
   * log-odds are the offset plus ln 3 for site a, and less ln 3 for site b.
   */
  private static final Path FORMAT_2 = Path.of("src/test/resources/models/format-2");

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  /** Counts from 40 clinics, and a label of three classes. */
  private Path trial() throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("dose,arm,clinic,prior,grade,n,dead\n");
    for (int i = 0; i < 240; i++) {
      int n = 1 + random.nextInt(5);
      text.append(
          "%s,%s,c%s,%s,%s,%s,%s\n"
              .formatted(
                  random.nextInt(9),
                  "abc".charAt(i % 3),
                  i % 40,
                  random.nextInt(5) / 4.0,
                  "xyz".charAt(random.nextInt(3)),
                  n,
                  random.nextInt(n + 1)));
    }
    return file("trial.csv", text.toString());
  }

  private Run train(String flags) throws IOException {
    return Run.of(
        Stream.concat(Stream.of("train", trial()), Stream.of(flags.split(" "))).toArray());
  }

  @Test
  void aStoredModelAppliesItsOffsetOrRefuses() throws IOException {
    Path data =
        file("new.csv", "site,prior,n,dead\na,0,4,3\nb,%s,2,2\na,,1,1\n".formatted(Math.log(27)));
    Path output = folder.resolve("out.csv");
    Run run = Run.of("predict", data, "--model", FORMAT_2, "--output", output).succeeded();
    List<String[]> rows =
        Files.readAllLines(output).stream().map(line -> line.split(",", -1)).toList();
    assertThat(Double.parseDouble(rows.get(1)[6])).isCloseTo(0.75, within(1e-9));
    assertThat(Double.parseDouble(rows.get(2)[6])).isCloseTo(0.9, within(1e-9));
    assertThat(rows.get(2)[4]).isEqualTo("1");
    assertThat(rows.get(3)).endsWith("", "", "", "missing prior");
    assertThat(run.err()).contains("no prediction");

    JsonNode metrics = Run.of("evaluate", data, "--model", FORMAT_2, "--json").succeeded().json();
    assertThat(metrics.get("rows").asInt()).isEqualTo(2);
    assertThat(metrics.get("logLoss").asDouble())
        .isCloseTo(-(3 * Math.log(0.75) + Math.log(0.25) + 2 * Math.log(0.9)) / 6, within(1e-9));

    Path without = file("bare.csv", "site,n,dead\na,4,3\n");
    Run.of("predict", without, "--model", FORMAT_2, "--output", folder.resolve("x.csv"))
        .refused("\"prior\"", "offset");
  }

  @Test
  void everythingShowsInTheReportsAndTheModelIsSaved() throws IOException {
    Path model = folder.resolve("model");
    Path page = folder.resolve("page.html");
    String text =
        train(
                "--trials n --offset prior --cluster clinic --baseline arm=b --holdout 0.2 --model %s --report %s"
                    .formatted(model, page))
            .succeeded()
            .out();
    for (String report : List.of(text, Files.readString(page))) {
      assertThat(report)
          .contains(
              "arm=a",
              "arm=c",
              "is added to the log-odds",
              "trials",
              "clustered by",
              "Wald Chisq",
              "held-out")
          .doesNotContain("arm=b");
    }
    assertThat(model.resolve("tensorlogit.json")).content().contains("\"formatVersion\" : 2");
    train("--label grade --features dose,arm --baseline arm=b --overwrite --model " + model)
        .succeeded();
    assertThat(model.resolve("tensorlogit.json")).content().contains("\"formatVersion\" : 1");
  }

  @Test
  void aReferenceClassHasNoLines() throws IOException {
    List<String> lines =
        train("--label grade --features dose --baseline grade=y")
            .succeeded()
            .out()
            .lines()
            .toList();
    assertThat(lines.stream().filter(line -> line.contains(" dose ")).map(line -> line.charAt(0)))
        .containsExactly('x', 'z');
  }

  @Test
  void aFeaturesFactorBeatsItsColumns() throws IOException {
    JsonNode fit =
        train(
                "--trials n --features dose,arm --reg-param 9 --elastic-net 1 --penalty-factor arm=c=2 --penalty-factor ARM=0 --json")
            .succeeded()
            .json();
    assertThat(fit.get("penaltyFactors").toString()).isEqualTo("{\"arm=b\":0.0,\"arm=c\":2.0}");
    assertThat(fit.at("/coefficients/arm=b").asDouble()).isNotZero();
    assertThat(fit.at("/coefficients/arm=c").asDouble()).isZero();
    assertThat(fit.get("gapBound").isNumber()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--trials n --fractional|both a count",
        "--trials n --positive 1|no classes",
        "--trials dose|line",
        "--fractional|share from 0 to 1",
        "--offset arm --trials n|not a number",
        "--label grade --offset prior|two classes",
        "--label grade --baseline dose=1|--categorical",
        "--label grade --baseline arm=q|\"a\", \"b\"",
        "--label grade --baseline arm=b --all-levels|no category has a baseline",
        "--label grade --penalty-factor dose=0|--reg-param",
        "--label grade --reg-param 1 --penalty-factor dos=0|neither a feature",
        "--label grade --cluster clinic --features clinic|cannot be both",
        "--robust --no-inference|skips"
      })
  void refuses(String flags, String words) throws IOException {
    train(flags).refused(words);
  }
}
