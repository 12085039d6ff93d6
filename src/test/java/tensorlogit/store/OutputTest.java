package tensorlogit.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputTest {
  private static final Configuration HADOOP = new Configuration();
  private static final Output.Kind FOLDER = Output.Kind.folderOf("marker");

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
    assertThatThrownBy(() -> again.write(failing)).hasMessage("disk full");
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
}
