package tensorlogit.testing;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.nio.file.Files;
import java.nio.file.Path;

/** Public data sets and reference answers, which are kept beside the checkout and not in it. */
public final class SharedData {
  private static final Path ROOT = Path.of("..", "shared").toAbsolutePath().normalize();

  private SharedData() {}

  public static Path data(String name) {
    return require(ROOT.resolve("data").resolve(name));
  }

  public static Path smallCase(String name) {
    return require(ROOT.resolve("cases").resolve(name));
  }

  public static Path reference(String name) {
    return require(ROOT.resolve("reference").resolve(name));
  }

  /** A missing file skips the test in a user's clone, and fails it in CI. */
  private static Path require(Path path) {
    if (Files.exists(path)) {
      return path;
    }
    String reason = "This test needs " + path + ", which is not distributed with the source.";
    return System.getenv("CI") == null ? abort(reason) : fail(reason);
  }
}
