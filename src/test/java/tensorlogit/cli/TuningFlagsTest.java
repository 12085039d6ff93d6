package tensorlogit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TuningFlagsTest {
  private static final String CHURN = "examples/churn.csv";

  @TempDir Path folder;

  private static Run train(Object data, String flags, Object... more) {
    List<Object> words = new ArrayList<>(List.of("train", data));
    words.addAll(List.of(flags.split(" ", -1)));
    words.addAll(List.of(more));
    return Run.of(words.toArray());
  }

  @Test
  void choosesThePenaltyAndShowsHow() throws IOException {
    Path page = folder.resolve("page.html");
    Path model = folder.resolve("model");
    Run run =
        train(
                CHURN,
                "--label churned --cv 3 --elastic-net 1 --json",
                "--report",
                page,
                "--model",
                model)
            .succeeded();
    JsonNode tuning = run.json().get("tuning");
    int count = tuning.get("regParams").size();
    assertThat(count).isGreaterThanOrEqualTo(20);
    for (String key : List.of("elasticNetParams", "meanMetrics", "standardErrors", "nonZeros")) {
      assertThat(tuning.get(key)).hasSize(count);
    }
    double best = tuning.get("meanMetrics").get(tuning.get("best").asInt()).asDouble();
    assertThat(tuning.get("meanMetrics")).allMatch(mean -> mean.asDouble() >= best);
    assertThat(run.json().get("gapBound").asDouble()).isBetween(0.0, 1e-10);
    assertThat(run.err()).contains("penalty  1 of ", " s left");
    assertThat(Files.readString(page))
        .contains(
            "Validation curve",
            "one standard error",
            "Paths of the largest coefficients",
            "Predictions on the held-out folds",
            "Predictions on the training rows");
    Run.of("evaluate", CHURN, "--model", model).succeeded();
  }

  /** A level for every other row can be learnt by heart, and says nothing of the rest. */
  @Test
  void heldOutRowsAreReallyUnseen() throws IOException {
    StringBuilder csv = new StringBuilder("x,y\n");
    Random random = new Random(1);
    for (int i = 0; i < 400; i++) {
      csv.append("v")
          .append(random.nextInt(150))
          .append(',')
          .append(random.nextInt(2))
          .append('\n');
    }
    Path file = Files.writeString(folder.resolve("noise.csv"), csv);
    JsonNode fit =
        train(file, "--features x --holdout 0.25 --reg-param 0.01 --json").succeeded().json();
    assertThat(fit.get("rows").asInt())
        .isBetween(297, 303)
        .isEqualTo(fit.at("/training/rows").asInt());
    assertThat(fit.at("/holdout/rows").asInt()).isEqualTo(400 - fit.get("rows").asInt());
    assertThat(fit.at("/training/auc").asDouble()).isGreaterThan(0.8);
    assertThat(fit.at("/holdout/auc").asDouble()).isLessThan(0.7);
    assertThat(fit.at("/holdout/logLoss").asDouble()).isGreaterThan(Math.log(2));
  }

  @Test
  void theTextTellsTheKindsOfRowsApart() {
    Run run =
        train(CHURN, "--label churned --cv 2 --reg-params 0.01,1 --holdout 0.7 --quiet")
            .succeeded();
    assertThat(run.out())
        .containsSubsequence(
            "Penalty:     regParam 0.01000",
            "chosen",
            "Log loss",
            "held-out rows",
            "cross-validated rows",
            "training rows",
            "are training figures",
            "Calibration on the held-out rows");
    assertThat(run.err()).doesNotContain("penalty  1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--cv 1|--cv cannot be 1. It takes a whole number from 2 to 100.",
        "--cv 3 --firth|--firth has no strength",
        "--cv 3 --metric f1|logLoss, areaUnderROC, accuracy",
        "--cv 3 --reg-params 1,-1|--reg-params cannot be [1.0, -1.0]",
        "--cv 3 --reg-params 1 --reg-param 2|not both",
        "--rule best|add --cv",
        "--seed 1|--seed is for",
        "--holdout 20|between 0 and 1",
        "--holdout 1e-9|too few rows"
      })
  void refuses(String flags, String message) {
    train(CHURN, "--label churned " + flags).refused(message);
  }
}
