package tensorlogit.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.columns.ColumnChoice;
import tensorlogit.input.columns.ColumnChoice.Missing;
import tensorlogit.input.text.ReadOptions;
import tensorlogit.testing.LocalSpark;

/** What the tests of reading share. */
abstract class InputFiles {
  static final ColumnChoice DEFAULTS = choice(List.of(), List.of(), Missing.DROP);

  @TempDir Path folder;

  static ColumnChoice choice(List<String> features, List<String> categorical, Missing missing) {
    return new ColumnChoice(
        null,
        null,
        features,
        List.of(),
        categorical,
        List.of(),
        List.of(),
        null,
        missing,
        List.of(),
        List.of());
  }

  static String table(String header, int rows, IntFunction<String> row) {
    return IntStream.range(0, rows)
        .mapToObj(row)
        .collect(Collectors.joining("\n", header + "\n", "\n"));
  }

  static TrainingData read(Path path, ColumnChoice choice) {
    return TrainingData.read(LocalSpark.session(), path.toString(), ReadOptions.DETECT, choice);
  }

  TrainingData read(String text, ColumnChoice choice) throws IOException {
    return read(Files.write(folder.resolve("data"), text.getBytes(UTF_8)), choice);
  }

  TrainingData read(String text) throws IOException {
    return read(text, DEFAULTS);
  }

  void assertRefused(String text, String... message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(message);
  }

  /** Each row as its class and features. */
  static List<String> rows(TrainingData data) {
    return data.rows()
        .map(row -> row.label() + " " + Arrays.toString(row.features().toArray()))
        .collect();
  }
}
