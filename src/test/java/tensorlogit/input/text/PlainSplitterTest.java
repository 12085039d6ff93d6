package tensorlogit.input.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tensorlogit.input.RandomText;

class PlainSplitterTest {
  private static final int WIDTH = 3;

  static Stream<Dialect> dialects() {
    return Stream.of(
        new Dialect(',', '"', ReadOptions.NO_QUOTE),
        new Dialect(',', '"', '\\'),
        new Dialect('\t', '\'', '\''),
        new Dialect(';', ReadOptions.NO_QUOTE, ReadOptions.NO_QUOTE));
  }

  @ParameterizedTest
  @MethodSource("dialects")
  void givesTheDialectsCellsOrNone(Dialect dialect) throws IOException {
    Random random = new Random(1);
    List<String> lines = Stream.generate(() -> line(random, dialect)).limit(30_000).toList();
    StringBuilder text = new StringBuilder();
    lines.forEach(line -> text.append(line).append(random.nextBoolean() ? "\n" : "\r\n"));
    LineReader reader = reader(text.toString());
    int plain = 0;
    for (String line : lines) {
      assertThat(reader.next()).isEqualTo(line);
      String[] cells = reader.plainCells(dialect, WIDTH);
      if (cells != null) {
        plain++;
        Lines none = Lines.of(List.of());
        assertThat(List.of(cells))
            .as(line)
            .isEqualTo(dialect.originals(line, none))
            .isEqualTo(dialect.split(line, none));
      }
    }
    assertThat(plain).isBetween(lines.size() / 4, lines.size() * 9 / 10);
  }

  @Test
  void repeatsItsStringsBesideAColumnThatNeverRepeats() throws IOException {
    LineReader reader =
        reader(
            Stream.iterate(0, i -> i + 1)
                .limit(20_000)
                .map(i -> i + ",bank transfer\n")
                .collect(Collectors.joining()));
    Dialect commas = new Dialect(',', '"', '"');
    List<String> words = new ArrayList<>();
    for (int row = 0; reader.next() != null; row++) {
      String[] cells = reader.plainCells(commas, 2);
      if (cells != null) {
        assertThat(cells).containsExactly(String.valueOf(row), "bank transfer");
        words.add(cells[1]);
      }
    }
    assertThat(words.get(19_000)).isSameAs(words.get(10_000));
  }

  private static String line(Random random, Dialect dialect) {
    List<String> cells = new ArrayList<>();
    for (int i = random.nextInt(10) == 0 ? random.nextInt(2 * WIDTH) : WIDTH; i > 0; i--) {
      String cell =
          random.nextInt(4) == 0
              ? RandomText.of(random, "aa=-,;\t \0\"'\\é", 4)
              : RandomText.of(random, "aaaaaaab", 20);
      boolean quoted = dialect.quote() != ReadOptions.NO_QUOTE && random.nextInt(3) == 0;
      cells.add(quoted ? dialect.quote() + cell + dialect.quote() : cell);
    }
    return String.join(String.valueOf(dialect.separator()), cells);
  }

  private static LineReader reader(String text) {
    return new LineReader(
        new TextStream(new ByteArrayInputStream(text.getBytes(UTF_8)), null, true, ""), 0);
  }
}
