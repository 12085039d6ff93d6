package tensorlogit.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.commons.io.FileUtils;

/**
 * Runs the usual commands on a small table of its own. The launchers have the JVM archive the
 * classes that this loads, so that later commands need not read and verify them again.
 */
public final class SampleCommands {
  private static final int ROWS = 300;

  private SampleCommands() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("tensorlogit");
    int code;
    try {
      code = run(folder, new PrintWriter(System.err, true, StandardCharsets.UTF_8));
    } finally {
      SparkOptions.stopOwnSession();
      FileUtils.deleteQuietly(folder.toFile());
    }
    System.exit(code);
  }

  /** The exit code of the first command that fails, or 0. */
  static int run(Path folder, PrintWriter err) throws IOException {
    Files.write(folder.resolve("rows.csv"), table());
    // With a scheme, or Hadoop's configuration could send these to a cluster.
    String here = "file:" + folder.toAbsolutePath() + "/";
    String rows = here + "rows.csv";
    String model = here + "model";
    List<List<String>> commands =
        List.of(
            List.of("train", rows, "--model", model, "--report", here + "report.html"),
            List.of("predict", rows, "--model", model, "--output", here + "scores.csv"));
    for (List<String> command : commands) {
      List<String> words = new ArrayList<>(command);
      words.add("--master=local[2]");
      int code = Main.run(words.toArray(String[]::new), new PrintWriter(Writer.nullWriter()), err);
      if (code != Main.DONE) {
        return code;
      }
    }
    return Main.DONE;
  }

  /** An identifier, numbers with gaps, a category and a label. */
  private static List<String> table() {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>(List.of("id,amount,visits,plan,left"));
    for (int row = 0; row < ROWS; row++) {
      int visits = random.nextInt(10);
      lines.add(
          String.join(
              ",",
              "r" + row,
              row % 50 == 49 ? "" : String.valueOf(random.nextInt(10_000) / 100.0),
              String.valueOf(visits),
              "plan " + random.nextInt(3),
              random.nextInt(20) < 5 + visits ? "yes" : "no"));
    }
    return lines;
  }
}
