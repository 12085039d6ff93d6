package tensorlogit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tensorlogit.testing.LocalSpark;

class SavedModelCommandsTest {
  /**
   * Written by release 0.1.0, and never to be rewritten. Its log-odds of "yes" are ln 3 times (-1 +
   * 2 dose + 1 for site b); the mean dose is 0.5 and the commonest site is a.
   */
  private static final Path FORMAT_1 = Path.of("src/test/resources/models/format-1");

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static double field(String line, int fromEnd) {
    String[] cells = line.split(",", -1);
    return Double.parseDouble(cells[cells.length - fromEnd]);
  }

  @Test
  void predictKeepsEveryRowAndFlagsWhatItAssumed() throws IOException {
    Path data = file("new.csv", "SITE;=note;Dose\na;=1+1;0\nb;-5;1,0\nc;x,y;1\nb;@x;NA\n");
    Path output = folder.resolve("out.csv");
    Run run = Run.of("predict", data, "--model", FORMAT_1, "--output", output).succeeded();
    List<String> lines = Files.readAllLines(output);
    assertThat(lines)
        .hasSize(5)
        .first()
        .isEqualTo("SITE,'=note,Dose,prediction,probability_no,probability_yes,flags");
    assertThat(lines.get(1)).startsWith("a,'=1+1,0,no,").endsWith(",");
    assertThat(lines.get(2)).startsWith("b,-5,\"1,0\",yes,");
    assertThat(lines.get(3)).startsWith("c,\"x,y\",1,yes,").endsWith(",unseen site");
    assertThat(lines.get(4)).startsWith("b,'@x,NA,yes,").endsWith(",missing dose");
    assertThat(lines.stream().skip(1).mapToDouble(line -> field(line, 2)).toArray())
        .containsExactly(new double[] {0.25, 0.9, 0.75, 0.75}, within(1e-6));
    assertThat(run.err()).contains("has not seen", "\"c\"");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("new.csv", "out.csv");
    assertThat(LogisticRegressionModel.load(FORMAT_1.toString()).intercept())
        .isCloseTo(-Math.log(3), within(1e-6));
  }

  @Test
  void predictKeepsTheOrderAndTypesOfParquet() {
    String data = folder.resolve("data").toString();
    // The second file is the larger, which Spark would read first.
    LocalSpark.session()
        .range(0, 2000, 1, 2)
        .filter("id < 5 or id >= 1000")
        .selectExpr("id", "id % 2 as dose", "'a' as site")
        .write()
        .parquet(data);
    Path output = folder.resolve("out");
    Run.of("predict", data, "--model", FORMAT_1, "--output", output, "--threshold", 0.8)
        .succeeded();
    List<Row> rows = LocalSpark.session().read().parquet(output.toString()).collectAsList();
    assertThat(rows).hasSize(1005).allMatch(row -> row.getAs("prediction").equals("no"));
    assertThat(rows.stream().map(row -> row.getLong(0)).toList()).isSorted();
  }

  @Test
  void evaluateGivesTheFiguresThatFollowByHand() throws IOException {
    // Without a header: dose, site, label and weight. The probabilities are 1/4, 3/4, 3/4 and 9/10.
    Path data = file("test.csv", "0,a,no,1\n1,a,no,1\n1,a,yes,2\n1,b,yes,1\n?,b,no,1\n");
    JsonNode result = Run.of("evaluate", data, "--model", FORMAT_1, "--json").succeeded().json();
    assertThat(result.get("rows").asInt()).isEqualTo(4);
    assertThat(result.get("logLoss").asDouble())
        .isCloseTo(-(3 * Math.log(0.75) + Math.log(0.25) + Math.log(0.9)) / 5, within(1e-6));
    assertThat(result.get("accuracy").asDouble()).isEqualTo(0.8);
    assertThat(result.get("auc").asDouble()).isCloseTo(5.0 / 6, within(1e-12));
    assertThat(result.get("confusionMatrix")).hasToString("[[1,1],[0,3]]");
  }

  @Test
  void refusesDataAndModelsThatDoNotFit() throws IOException {
    Run.of("evaluate", file("a.csv", "dose,site,cured\n1,a,yes.\n0,b,no.\n"), "--model", FORMAT_1)
        .refused("\"no.\", \"yes.\"", "\"no\", \"yes\"");
    Path data = file("b.csv", "dose,cured\n1,yes\n");
    Run.of("evaluate", data, "--model", FORMAT_1).refused("no column \"site\"");
    Run.of("predict", data, "--model", folder, "--output", "x.csv").refused("tensorlogit.json");
    Path newer = folder.resolve("newer");
    FileUtils.copyDirectory(FORMAT_1.toFile(), newer.toFile());
    file("newer/tensorlogit.json", "{\"formatVersion\": 3}");
    Run.of("evaluate", data, "--model", newer).refused("format 3", "upgrade");
  }

  @Test
  void aThresholdAlsoAppliesToAMultinomialModelOfTwoClasses() throws IOException {
    Path data = file("data.csv", "x,y\n0,0\n0,0\n0,1\n1,0\n1,1\n1,1\n");
    Path model = folder.resolve("run [1]");
    Run.of("train", data, "--family", "multinomial", "--threshold", 0.2, "--model", model)
        .succeeded();
    assertThat(Run.of("evaluate", data, "--model", model, "--json").json().get("confusionMatrix"))
        .hasToString("[[0,3],[0,3]]");
  }

  @Test
  void aMultinomialLibsvmModelScoresWiderAndNarrowerFiles() throws IOException {
    Path train = file("train", "7 1:1\n7 1:2 2:1\n8 2:1\n8 1:1 2:2\n9 3:1\n9 1:1 3:1\n");
    Path model = folder.resolve("model");
    Run.of("train", train, "--reg-param", 0.01, "--model", model).succeeded();
    assertThat(Run.of("evaluate", train, "--model", model).succeeded().out())
        .contains("Accuracy:  1.000000", "ROC AUC:   1.000000");
    Path output = folder.resolve("out.csv");
    Run.of("predict", file("test", "8 2:1\n2:1 50:4\n"), "--model", model, "--output", output)
        .succeeded();
    List<String> lines = Files.readAllLines(output);
    assertThat(lines.get(1)).startsWith("8,2:1,8,");
    assertThat(lines.get(2)).startsWith(",2:1 50:4,8,").endsWith("unseen features");
    assertThat(field(lines.get(2), 3)).isEqualTo(field(lines.get(1), 3));
    Run.of("evaluate", file("zero", "8 0:1\n"), "--model", model)
        .refused("line 1", "--index-base 0");
  }

  @Test
  void aSavedModelRecordsTheFitButNoPathOfItsMachine() throws IOException {
    Path data = file("data.csv", "dose,site,cured\n0,a,no\n0,b,yes\n1,a,yes\n1,b,no\n");
    Path model = folder.resolve("model");
    Run.of(
            "train",
            data,
            "--reg-param",
            0.5,
            "--model",
            model,
            "--report",
            folder.resolve("r.html"),
            "--initial-model",
            FORMAT_1.toAbsolutePath())
        .succeeded();
    assertThat(model.resolve("tensorlogit.json"))
        .content()
        .contains("\"--reg-param\" : \"0.5\"", "\"format-1\"")
        .doesNotContain(folder.toString(), "resources");
  }

  @Test
  void theAucRanksByTheMargin() throws IOException {
    // The log-odds are in the thousands, where every probability is 1.
    Path data = file("far.csv", "dose,site,cured\n500,a,no\n1000,a,no\n1500,a,yes\n2000,a,yes\n");
    assertThat(
            Run.of("evaluate", data, "--model", FORMAT_1, "--json")
                .succeeded()
                .json()
                .get("auc")
                .asDouble())
        .isEqualTo(1);
  }

  @Test
  void predictGivesTheUsersCellsBackAndARowForEachRow() throws IOException {
    List<String> rows =
        List.of(
            "0,a,\"  padded  \"",
            "0,\" a\",\"l1\r\nl2\"",
            ",,",
            "1,b,e" + (char) 0x301,
            "1,b," + (char) 27 + "[31mred");
    Path output = folder.resolve("out.csv");
    Run.of(
            "predict",
            file("new.csv", "dose,site,note\n" + String.join("\n", rows) + "\n"),
            "--model",
            FORMAT_1,
            "--output",
            output)
        .succeeded();
    assertThat(Files.readString(output))
        .containsSubsequence(rows.stream().map(row -> "\n" + row + ",").toList())
        .doesNotContain("unseen");
    Run.of(
            "predict",
            file("case.csv", "dose,site,x,X\n1,a,1,2\n"),
            "--model",
            FORMAT_1,
            "--output",
            folder.resolve("out"))
        .refused("\"x\" and \"X\"", ".csv");
  }

  @Test
  void guardedLevelsAndOtherBooleansAreTheValuesThatTheModelKnows() throws IOException {
    Path data =
        file(
            "data.csv",
            "sign,member,y\n+,True,1\n+,True,1\n+,True,0\n-,True,0\n-,True,1\n-,False,0\n+,False,0\n+,False,1\n-,False,0\n");
    Path model = folder.resolve("model");
    Run.of("train", data, "--model", model).succeeded();
    Path output = folder.resolve("out.csv");
    Run.of(
            "predict",
            file("new.csv", Files.readString(data).replace("True", "1").replace("False", "0")),
            "--model",
            model,
            "--output",
            output)
        .succeeded();
    assertThat(output).content().contains("'+,1,1").doesNotContain("unseen");
    assertThat(Run.of("evaluate", output, "--model", model, "--json").json())
        .isEqualTo(Run.of("evaluate", data, "--model", model, "--json").json());
  }

  @Test
  void aModelWhosePartsDoNotBelongTogetherIsRefused() throws IOException {
    Path data = file("data.csv", "dose,site,cured\n0,a,no\n0,b,yes\n1,a,yes\n1,b,no\n");
    Path model = folder.resolve("model");
    Run.of("train", data, "--model", model).succeeded();
    FileUtils.copyDirectory(FORMAT_1.resolve("data").toFile(), model.resolve("data").toFile());
    Run.of("evaluate", data, "--model", model).refused("2 files", "copied over");
    FileUtils.deleteDirectory(model.resolve("data").toFile());
    FileUtils.copyDirectory(FORMAT_1.resolve("data").toFile(), model.resolve("data").toFile());
    Run.of("evaluate", data, "--model", model).refused("describes another model");
  }

  @Test
  void anInitialModelMatchesByNameAndABoundOrModelKeepsAColumnANumber() throws IOException {
    Path data = file("data.csv", "site,dose,cured\na,00,no\nb,00,yes\na,01,yes\nb,01,no\n");
    JsonNode start =
        Run.of("train", data, "--initial-model", FORMAT_1, "--json").succeeded().json();
    assertThat(start.at("/trace/0/objective").asDouble())
        .isCloseTo(-Math.log(0.75 * 0.5 * 0.75 * 0.1) / 4, within(1e-6));
    assertThat(
            Run.of("train", data, "--lower-bound", "dose=1", "--json")
                .succeeded()
                .json()
                .at("/coefficients/dose")
                .asDouble())
        .isCloseTo(1, within(1e-9));
    Run.of("train", data, "--ignore", "site", "--initial-model", FORMAT_1)
        .refused("Only the model has: \"site=b\"");
  }
}
