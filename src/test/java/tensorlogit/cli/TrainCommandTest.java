package tensorlogit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tensorlogit.testing.SharedData;

class TrainCommandTest {
  private static final String CHURN = "examples/churn.csv";
  private static final String SPARSE = "examples/sparse.libsvm";

  @TempDir Path folder;

  /** The rows, rank and deviance of R's glm. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "binary.csv|--label admit --categorical rank|400|6|458.5174925",
        "titanic.csv|--label Survived --features Pclass,Sex,Age,SibSp,Parch,Fare,Embarked|712|9|632.3430408",
        "titanic.csv|--label Survived|712|9|632.3430408",
        "bank.csv|--label y|4521|43|2173.651345",
        "spambase.bom-semicolon.data|--label spam_class|4601|58|1815.765477",
        "adult.data|--quiet|30162|96|19485.7722"
      })
  void matchesR(String file, String flags, int rows, int rank, double deviance) throws IOException {
    List<Object> words = new ArrayList<>(List.of("train", SharedData.data(file), "--json"));
    words.addAll(List.of(flags.split(" ", -1)));
    JsonNode fit = Run.of(words.toArray()).succeeded().json();
    assertThat(fit.get("rows").asInt()).isEqualTo(rows);
    assertThat(fit.get("deviance").asDouble()).isCloseTo(deviance, withinPercentage(1e-5));
    assertThat(fit.get("aic").asDouble()).isCloseTo(deviance + 2 * rank, withinPercentage(1e-5));
  }

  @Test
  void leavesOutAnIdentifierAndFindsSeparation() throws IOException {
    JsonNode fit =
        Run.of("train", SharedData.data("wdbc.data"), "--label", "Diag", "--json")
            .succeeded()
            .json();
    assertThat(fit.get("status").asText()).isEqualTo("separated");
    assertThat(fit.get("coefficients")).hasSize(30);
    assertThat(fit.get("warnings").get(0).asText()).contains("\"ID\" is left out");
  }

  @Test
  void fitsA9aInFewHessianPasses() throws IOException {
    JsonNode fit =
        Run.of("train", SharedData.data("a9a"), "--reg-param", "1e-4", "--json").succeeded().json();
    assertThat(fit.get("objective").asDouble()).isCloseTo(0.322743949202, withinPercentage(1e-8));
    assertThat(fit.get("hessianPasses").asInt()).isLessThanOrEqualTo(7);
    assertThat(fit.get("coefficients").fieldNames()).toIterable().startsWith("1").endsWith("123");
  }

  @Test
  void explainsTheExampleAndWritesItsReport() throws IOException {
    Path page = folder.resolve("new").resolve("fit.html");
    Run run = Run.of("train", CHURN, "--report", page).succeeded();
    assertThat(run.out()).contains("contract=two years").doesNotContain("Warning");
    assertThat(run.err())
        .contains(
            "Label \"churned\" (the last column", "\"customer_id\" is left out", "iteration   1");
    assertThat(Files.readString(page)).contains("ROC", "Read 2000 rows");
    assertThat(page.getParent().toFile().list()).containsExactly("fit.html");
  }

  @Test
  void aFitThatStopsShortIsSavedAndMarkedAndCanBeContinued() throws IOException {
    Path model = folder.resolve("model");
    Run stopped = Run.of("train", SPARSE, "--max-iter", 1, "--model", model, "--json");
    assertThat(stopped.code()).isEqualTo(3);
    assertThat(Files.readString(model.resolve("tensorlogit.json")))
        .contains("iteration-limit", "--max-iter");
    JsonNode continued =
        Run.of("train", SPARSE, "--initial-model", model, "--json").succeeded().json();
    assertThat(continued.at("/trace/0/objective").asDouble())
        .isCloseTo(stopped.json().get("objective").asDouble(), within(1e-12));
    Run.of("train", SPARSE, "--model", model).refused("--overwrite");
  }

  @Test
  void boundsGoByName() throws IOException {
    JsonNode fit =
        Run.of(
                "train",
                CHURN,
                "--json",
                "--lower-bound",
                "-1",
                "--lower-bound",
                "AGE=0",
                "--upper-bound",
                "payment=invoice=0.25",
                "--upper-bound",
                "(intercept)=-3")
            .succeeded()
            .json();
    assertThat(fit.at("/coefficients/contract=two years").asDouble()).isCloseTo(-1, within(1e-12));
    assertThat(fit.at("/coefficients/payment=invoice").asDouble()).isCloseTo(0.25, within(1e-12));
    assertThat(fit.at("/coefficients/age").asDouble()).isNotNegative();
    assertThat(fit.get("intercept").asDouble()).isCloseTo(-3, within(1e-12));
  }

  @Test
  void weightsCountAsRepeatedRows() throws IOException {
    Path counts =
        Files.writeString(folder.resolve("counts.csv"), "x,y,n\n0,1,1\n0,0,3\n1,1,3\n1,0,1\n");
    JsonNode fit = Run.of("train", counts, "--weight", "n", "--json").succeeded().json();
    assertThat(fit.at("/coefficients/x").asDouble()).isCloseTo(2 * Math.log(3), within(1e-6));
    assertThat(fit.at("/standardErrors/x").asDouble()).isCloseTo(Math.sqrt(8.0 / 3), within(1e-6));
    Files.writeString(counts, "x,y,n\n0,1,1\n1,0,-3\n");
    Run.of("train", counts, "--weight", "n").refused("line 3", "negative");
  }

  @Test
  void oneLabelValueGivesAConstantModelOfTheRightSign() throws IOException {
    for (int label = 0; label < 2; label++) {
      Path data =
          Files.writeString(folder.resolve("one.csv"), "x,y\n1,%s\n2,%s\n".formatted(label, label));
      JsonNode fit = Run.of("train", data, "--label", "y", "--json").succeeded().json();
      assertThat(fit.get("intercept").asText()).isEqualTo(label == 1 ? "Infinity" : "-Infinity");
      assertThat(fit.get("warnings")).isNotEmpty();
    }
  }

  @Test
  void refusesBadUsage() {
    Run.of("train").refused("DATA");
    Run.of("trian", CHURN).refused("train");
    Run.of("train", CHURN, "--reg-parm", "1").refused("--reg-param");
    Run.of("train", CHURN, "--reg-param", "-1").refused("--reg-param");
    Run.of("train", CHURN, "--method", "magic").refused("newton");
    Run.of("train", "absent.csv").refused("absent.csv");
    Run.of("train", CHURN, "--label", "monthly_fee").refused("continuous");
    Run.of("train", CHURN, "--positive", "maybe").refused("\"no\", \"yes\"");
    Run.of("train", SPARSE, "--weight", "w").refused("LIBSVM");
    assertThat(Run.of("train", "--help").succeeded().out()).contains("--label");
  }
}
