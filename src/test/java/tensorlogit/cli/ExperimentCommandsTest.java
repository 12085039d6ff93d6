package tensorlogit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.Rows;
import tensorlogit.testing.SharedData;

/** generate, compare and reproduce. */
class ExperimentCommandsTest {
  @TempDir Path folder;

  private static List<String[]> traces(Path output) throws IOException {
    List<String> lines = Files.readAllLines(output.resolve("traces.csv"));
    assertThat(lines.get(0))
        .isEqualTo(
            "figure,problem,method,order,iteration,objective,gap,tensorSteps,passes,seconds");
    return lines.stream().skip(1).map(line -> line.split(",")).toList();
  }

  private static String[] last(List<String[]> traces, String problem, String method, int order) {
    return traces.stream()
        .filter(row -> row[1].equals(problem) && row[2].equals(method) && row[3].equals("" + order))
        .reduce((earlier, later) -> later)
        .orElseThrow();
  }

  private static List<String> names(Path output) throws IOException {
    try (Stream<Path> files = Files.list(output)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }

  @Test
  void generateWritesTheSameRowsInEveryFormatWhateverThePartitions() throws IOException {
    int partitions = 1;
    for (String name : List.of("d.libsvm", "d.csv", "d.parquet")) {
      Run.of(
              "generate",
              "--output",
              folder.resolve(name),
              "--kind",
              "sparse",
              "--density",
              0.6,
              "--rows",
              30,
              "--features",
              3,
              "--partitions",
              partitions++)
          .succeeded();
    }
    List<String> libsvm =
        Rows.read(folder.resolve("d.libsvm")).examples().stream()
            .map(
                row ->
                    (int) row.label()
                        + ","
                        + row.features().toDense().toString().replaceAll("[\\[\\]]", ""))
            .toList();
    List<String> csv = Files.readAllLines(folder.resolve("d.csv"));
    assertThat(csv.get(0)).isEqualTo("label,x1,x2,x3");
    assertThat(csv.subList(1, csv.size())).hasSize(30).isEqualTo(libsvm);
    assertThat(
            LocalSpark.session()
                .read()
                .parquet(folder.resolve("d.parquet").toString())
                .collectAsList())
        .map(
            row ->
                (int) row.getDouble(0)
                    + ","
                    + row.<Vector>getAs(1).toDense().toString().replaceAll("[\\[\\]]", ""))
        .containsExactlyInAnyOrderElementsOf(libsvm);

    Run.of("generate", "--output", folder.resolve("d.csv")).refused("--overwrite");
    Run.of("generate", "--output", folder.resolve("d.csv"), "--overwrite", "--rows", 2).succeeded();
    assertThat(Files.readAllLines(folder.resolve("d.csv"))).hasSize(3);
    assertThat(names(folder)).containsExactlyInAnyOrder("d.libsvm", "d.csv", "d.parquet");
  }

  @Test
  void compareGivesEachMethodTheSettingsThatItCanUse() throws IOException {
    Path data = folder.resolve("=data");
    Run.of("generate", "--output", data, "--rows", 100, "--features", 2).succeeded();
    Path output = folder.resolve("out");
    Run run =
        Run.of(
                "compare",
                data,
                "--methods",
                "newton,basic:2,optimal-adaptive",
                "--adaptive-lipschitz",
                "--reg-param",
                0.1,
                "--output",
                output)
            .succeeded();

    assertThat(run.out()).contains("lipschitzSource adaptive");
    assertThat(names(output))
        .contains("compare-iterations.svg", "compare-passes.svg", "compare-seconds.svg");
    for (String method : List.of("newton", "basic", "optimal-adaptive")) {
      assertThat(Double.parseDouble(last(traces(output), "'=data", method, 2)[6]))
          .isLessThan(1e-11);
    }
    Run.of("compare", data, "--output", output).refused("--overwrite");
  }

  @Test
  void trainTakesThePapersFlags() throws IOException {
    Path data = folder.resolve("data");
    Files.writeString(data, "1 1:1\n0 1:-1\n0 1:0.5\n");
    JsonNode json =
        Run.of(
                "train",
                data,
                "--json",
                "--method",
                "restarted",
                "--order",
                2,
                "--q",
                3,
                "--early-restart",
                "--norm",
                "euclidean",
                "--reg-param",
                1,
                "--no-intercept")
            .succeeded()
            .json();
    assertThat(json.at("/solverDetails/norm").asText()).isEqualTo("euclidean");
    assertThat(json.at("/solverDetails/q").asDouble()).isEqualTo(3);
    assertThat(json.at("/solverDetails/restarts").asInt()).isPositive();
  }

  @Test
  void reproduceWithoutDataMakesThePanelsThatNeedNone() throws IOException {
    Path output = folder.resolve("out");
    Run run = Run.of("reproduce", "--output", output, "--max-iter", 35).succeeded();
    assertThat(run.err()).contains("mushrooms", "a9a", "covtype.20k.data", "LIBSVM collection");
    assertThat(names(output))
        .filteredOn(name -> name.endsWith("-passes.svg"))
        .map(name -> name.replace("-passes.svg", ""))
        .containsExactlyInAnyOrder("figure1a", "figure1b", "figure2a", "figure2b", "figure3");
    List<String[]> traces = traces(output);
    assertThat(traces.get(0)).startsWith("1", "hard-5", "accelerated", "3", "0", "0.0", "1.0");
    assertThat(Double.parseDouble(last(traces, "hard-5", "optimal", 3)[6]))
        .isLessThanOrEqualTo(1e-15);
    assertThat(last(traces, "hard-25", "optimal", 3)[4]).isEqualTo("35");
    String[] separable = last(traces, "synthetic-10", "optimal", 3);
    assertThat(separable[6]).isEqualTo(separable[5]);
  }

  /** The summed losses are those of an independent implementation in NumPy. */
  @Test
  void figure4MatchesAnOutsideRunOnCovertypeInBothNorms() throws IOException {
    Path output = folder.resolve("out");
    Path data = SharedData.data("covtype.20k.data").getParent();
    Run.of("reproduce", 4, "--data", data, "--output", output, "--max-iter", 100).succeeded();
    List<String[]> traces = traces(output);
    assertThat(Double.parseDouble(traces.get(0)[5])).isCloseTo(Math.log(2), within(1e-12));
    assertThat(20_000 * Double.parseDouble(last(traces, "covertype", "basic", 3)[5]))
        .isCloseTo(6746, within(1.0));
    assertThat(20_000 * Double.parseDouble(last(traces, "covertype-euclidean", "basic", 3)[5]))
        .isCloseTo(8654, within(1.0));
  }

  @Test
  void badRequestsAreRefusedBeforeAnythingIsWritten() throws IOException {
    Path output = folder.resolve("out");
    Run.of("reproduce", 5, "--output", output).refused("no figure 5");
    Run.of("reproduce", 4, "--output", output).refused("--data", "covtype.20k.data");
    Run.of("reproduce", 2, "--data", folder, "--output", output)
        .refused("mushrooms", "LIBSVM collection");
    Run.of("compare", "x", "--methods", "tensor,optimum", "--output", output)
        .refused("\"optimum\" is no method");
    Run.of("compare", "x", "--methods", "tensor,restarted", "--output", output)
        .refused("uniformly convex");
    Run.of("compare", "x", "--method", "newton", "--output", output).refused("--methods");
    Run.of("generate", "--output", output, "--rows", 0).refused("--rows");
    Run.of("generate", "--output", output, "--density", 0.5).refused("--kind sparse");
    assertThat(names(folder)).isEmpty();
  }
}
