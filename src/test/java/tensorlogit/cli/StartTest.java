package tensorlogit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tensorlogit.cli.LeanSession.WithoutMllibFunctions;
import tensorlogit.testing.LocalSpark;

class StartTest {
  @TempDir Path folder;

  @Test
  void hidesMllibsExtensionAndNoOther() throws IOException {
    Path list = folder.resolve(WithoutMllibFunctions.EXTENSIONS);
    Files.createDirectories(list.getParent());
    Files.writeString(list, "example.Extension");
    URL[] path = {folder.toUri().toURL()};
    try (URLClassLoader users = new URLClassLoader(path, getClass().getClassLoader())) {
      ClassLoader lean = new WithoutMllibFunctions(users);
      assertThat(Collections.list(lean.getResources(WithoutMllibFunctions.EXTENSIONS)))
          .containsExactly(list.toUri().toURL());
    }
  }

  /** The launchers would go without their archive in silence. */
  @Test
  void theSampleCommandsSucceed() throws IOException {
    LocalSpark.session();
    StringWriter said = new StringWriter();
    assertThat(SampleCommands.run(folder, new PrintWriter(said))).as("%s", said).isZero();
    assertThat(Files.readAllLines(folder.resolve("scores.csv"))).hasSize(301);
  }
}
