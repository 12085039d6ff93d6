package tensorlogit.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tensorlogit.input.RandomText;
import tensorlogit.input.text.Dialect;
import tensorlogit.input.text.Lines;

class OutputTest {
  private static final Configuration HADOOP = new Configuration();
  private static final Output.Kind FOLDER = Output.Kind.folderOf("marker", "extra");

  @TempDir Path folder;

  private Output claim(String name, boolean overwrite, Output.Kind kind, String... inputs)
      throws IOException {
    return Output.claim(HADOOP, folder.resolve(name).toString(), overwrite, kind, inputs);
  }

  @Test
  void aFailedWriteLeavesTheEarlierOutputAndNothingElse() throws IOException {
    claim("out", false, FOLDER).writeFiles(Map.of("marker", "first", "extra", ""));
    Output again = claim("out", true, FOLDER);
    Output.Author failing =
        draft -> {
          again.system().mkdirs(draft);
          throw new IOException("disk full");
        };
    assertThatThrownBy(() -> again.write(failing)).hasMessageContaining("disk full");
    assertThat(folder.resolve("out/marker")).hasContent("first");
    again.writeFiles(Map.of("marker", "second"));
    assertThat(folder.resolve("out").toFile().list()).containsExactly("marker");
    assertThat(folder.toFile().list()).containsExactly("out");
  }

  @Test
  void replacesOnlyWhatItWasToldToAndCouldHaveWritten() throws IOException {
    Path data =
        Files.writeString(Files.createDirectory(folder.resolve("mine")).resolve("data.csv"), "x");
    Files.createSymbolicLink(folder.resolve("link.csv"), data);
    assertThatThrownBy(() -> claim("mine/data.csv", false, Output.Kind.FILE))
        .hasMessageContaining("--overwrite");
    assertThatThrownBy(() -> claim("link.csv", true, Output.Kind.FILE, data.toString()))
        .hasMessageContaining("the input");
    assertThatThrownBy(() -> claim("mine", true, FOLDER)).hasMessageContaining("did not write");
    assertThatThrownBy(() -> claim("mine", true, Output.Kind.FILE))
        .hasMessageContaining("is a folder");
    assertThatThrownBy(() -> claim("mine/data.csv/out", true, FOLDER))
        .hasMessageContaining("Cannot write");
  }

  @Test
  void sparesWhatAppearedDuringTheWork() throws IOException {
    Output output = claim("out.txt", false, Output.Kind.FILE);
    Path other = Files.writeString(folder.resolve("out.txt"), "theirs");
    assertThatThrownBy(() -> output.writeText("ours")).hasMessageContaining("already exists");
    assertThat(other).hasContent("theirs");
  }

  @Test
  void noTextInACsvCanRunAsAFormula() {
    assertThat(
            CsvText.line(
                Arrays.asList(
                    "=A1", "+cmd", "-1+1", "@x", "-1.5e3", -2.0, null, "a;=b", "say \"hi\"")))
        .isEqualTo("'=A1,'+cmd,'-1+1,'@x,-1.5e3,-2.0,,\"a;=b\",\"say \"\"hi\"\"\"");
  }

  @Test
  void sparesEveryFileOfAnInputFolderOrGlob() throws IOException {
    Files.writeString(Files.createDirectories(folder.resolve("in/day=1")).resolve("a.csv"), "x");
    for (String input : List.of("in", "in/*", "i?/*/*.csv")) {
      assertThatThrownBy(
              () -> claim("in/day=1/a.csv", true, Output.Kind.FILE, folder + "/" + input))
          .hasMessageContaining("the input");
    }
    assertThat(claim("in/new.csv", false, Output.Kind.FILE, folder + "/in").warnings())
        .singleElement()
        .asString()
        .contains("take it for data");
  }

  @Test
  void theUsersFilesInAModelFolderOutliveIt() throws IOException {
    claim("model", false, SavedModel.KIND)
        .writeFiles(Map.of("tensorlogit.json", "old", "data/part-00000-a.parquet", "old"));
    Files.writeString(
        Files.createDirectory(folder.resolve("model/my notes")).resolve("12:30.txt"), "mine");
    claim("model", true, SavedModel.KIND)
        .writeFiles(Map.of("tensorlogit.json", "new", "data/part-00000-b.parquet", "new"));
    assertThat(folder.resolve("model/my notes/12:30.txt")).hasContent("mine");
    assertThat(folder.resolve("model/data").toFile().list())
        .containsExactly("part-00000-b.parquet");
    assertThatThrownBy(() -> claim("model/tensorlogit.json", true, Output.Kind.FILE))
        .hasMessageContaining("damage the model");
    assertThat(
            claim("new/tensorlogit.json", true, Output.Kind.FILE)
                .collidesWithModel(claim("new", true, SavedModel.KIND)))
        .isTrue();
    Files.writeString(folder.resolve("model/data/mine.csv"), "mine");
    assertThatThrownBy(() -> claim("model", true, SavedModel.KIND))
        .hasMessageContaining("data/mine.csv");
  }

  @Test
  void aFullDiskGivesOneMessageAndLeavesTheEarlierOutput() throws IOException {
    claim("out.csv", false, Output.Kind.FILE).writeText("first");
    IOException full = new IOException("No space left on device");
    // As a task's failure reaches the driver.
    assertThatThrownBy(
            () ->
                claim("out.csv", true, Output.Kind.FILE)
                    .write(
                        draft -> {
                          throw new IllegalStateException("Job aborted", full);
                        }))
        .isInstanceOf(WriteFailure.class)
        .hasMessageContainingAll("out.csv", "the disk is full");
    assertThat(folder.resolve("out.csv")).hasContent("first");
    assertThat(folder.toFile().list()).containsExactly("out.csv");
  }

  @Test
  void whatIsWrittenIsReadBack() throws IOException {
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      List<String> cells =
          Stream.generate(() -> RandomText.of(random, "=+-@1a,\" \t", 5)).limit(3).toList();
      assertThat(new Dialect(',', '"', '"').split(CsvText.line(cells), Lines.of(List.of())))
          .isEqualTo(cells.stream().map(String::strip).toList());
    }
  }
}
