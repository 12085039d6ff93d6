package tensorlogit.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.cli.Main;
import tensorlogit.testing.LocalSpark;

/** The claims that only a whole fit makes: names, standard errors and advice. */
class TruthfulOutputTest {
  @TempDir Path folder;

  private String train(String name, String content, String... flags) throws IOException {
    LocalSpark.session();
    Path file = Files.writeString(folder.resolve(name), content);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code =
        new CommandLine(Main.class)
            .setOut(new PrintWriter(out, true))
            .setErr(new PrintWriter(err, true))
            .execute(
                Stream.concat(Stream.of("train", file.toString()), Arrays.stream(flags))
                    .toArray(String[]::new));
    assertThat(code).as("%s", err).isZero();
    return out.toString();
  }

  @ParameterizedTest
  @ValueSource(strings = {"timestamps", "powers", "total"})
  void nearlyDependentColumnsHaveTheirStandardErrors(String kind) {
    SplittableRandom random = new SplittableRandom(1);
    double[][] rows = new double[100][];
    for (int i = 0; i < rows.length; i++) {
      double label = random.nextInt(2);
      double start = random.nextInt(1_660_000_000, 1_700_000_000);
      double extra = random.nextInt(30) + 10 * label;
      double year = 1985 + extra;
      double part = random.nextDouble(1e9);
      rows[i] =
          switch (kind) {
            case "timestamps" -> new double[] {label, start, start + extra};
            case "powers" -> new double[] {label, year, year * year, year * year * year};
            default -> new double[] {label, start, part, start + part + extra};
          };
    }
    SmallProblem problem = SmallProblem.of(rows);
    Oracle.Truth truth = Oracle.solve(problem).orElseThrow();
    FitReport report =
        FitReport.of(
            new TensorLogisticRegression()
                .setInference(true)
                .fit(SolverUnderTest.rows(problem, false).frame(2)));
    assertThat(report.statistics().rank()).isEqualTo(new ColumnRanks(problem).keptByR().size());
    assertThat(report.statistics().deviance()).isCloseTo(truth.deviance(), within(1e-6));
    for (int j = 0; j < problem.features(); j++) {
      assertThat(report.coefficients().get(j + 1).standardError())
          .isCloseTo(truth.standardError(j), withinPercentage(1e-3));
    }
  }

  @Test
  void aRareBaselineIsNamedItself() throws IOException {
    String table =
        "marital,y\nAnnulled,1\n"
            + "Divorced,0\n".repeat(12)
            + "Divorced,1\n".repeat(8)
            + "Married,0\n".repeat(8)
            + "Married,1\n".repeat(12)
            + "Single,0\n".repeat(15)
            + "Single,1\n".repeat(5);
    JsonNode fit = new ObjectMapper().readTree(train("marital.csv", table, "--json"));
    assertThat(fit.get("status").asText()).isEqualTo("separated");
    assertThat(fit.findValue("separatedFeatures").toString())
        .contains("Annulled")
        .doesNotContain("Divorced", "Married", "Single");
  }

  @Test
  void aWideSeparationGetsAdviceThatCanBeFollowed() throws IOException {
    String rows = "1 1:1\n1 1:1\n1 4100:1\n0 4100:1\n1\n0\n0\n";
    JsonNode fit = new ObjectMapper().readTree(train("wide.libsvm", rows, "--json"));
    assertThat(fit.get("status").asText()).isEqualTo("separated");
    assertThat(fit.findValue("separatedFeatures")).map(JsonNode::asText).containsExactly("1");
    String advice = fit.get("warnings").toString();
    assertThat(advice).doesNotContain("use the method 'tensor'");
    if (advice.contains("firth")) {
      train("wide.libsvm", rows, "--firth");
    }
    assertThat(train("wide.libsvm", rows, "--reg-param", "0.01")).contains("at the optimum");
  }

  @Test
  void aFirthFitIsNotCalledProven() throws IOException {
    assertThat(train("tail.csv", "x,y\n1,0\n2,0\n3,0\n7,0\n9,1\n12,1\n154,1\n", "--firth"))
        .doesNotContain("at the optimum", "provably");
  }
}
