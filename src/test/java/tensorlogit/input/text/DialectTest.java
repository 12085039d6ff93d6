package tensorlogit.input.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tensorlogit.input.RandomText;
import tensorlogit.input.cells.InputLimits;

class DialectTest {
  private static final Dialect CSV = new Dialect(',', '"', '"');

  private static List<String> split(Dialect dialect, String text) throws IOException {
    Lines lines = Lines.of(List.of(text.split("\n", -1)));
    return dialect.split(lines.next(), lines);
  }

  @Test
  void readsWhatUnivocityWrites() throws IOException {
    Random random = new Random(1);
    for (char separator : ",;\t|".toCharArray()) {
      for (char escape : "\"\\".toCharArray()) {
        CsvWriterSettings settings = new CsvWriterSettings();
        settings.getFormat().setDelimiter(separator);
        settings.getFormat().setQuoteEscape(escape);
        settings.setQuoteAllFields(true);
        settings.setEmptyValue("");
        CsvWriter writer = new CsvWriter(settings);
        for (int i = 0; i < 500; i++) {
          List<String> cells =
              Stream.generate(() -> RandomText.of(random, "a,;\t|\"\\\n 語", 6).strip())
                  .limit(3)
                  .toList();
          String text = writer.writeRowToString(cells);
          assertThat(split(new Dialect(separator, '"', escape), text)).as(text).isEqualTo(cells);
        }
      }
    }
  }

  @Test
  void anyLineFollowsTheGrammarOrIsRefused() throws IOException {
    Pattern cell = Pattern.compile("\\G *+(?:\"((?:[^\"]|\"\")*+)\" *|(?!\")([^,]*)),");
    Random random = new Random(2);
    for (int i = 0; i < 5000; i++) {
      String line = RandomText.of(random, "a,\" ", 10);
      List<String> expected = new ArrayList<>();
      int end = 0;
      for (Matcher match = cell.matcher(line + ","); match.find(); end = match.end()) {
        expected.add(
            (match.group(1) == null ? match.group(2) : match.group(1).replace("\"\"", "\""))
                .strip());
      }
      if (end > line.length()) {
        assertThat(split(CSV, line)).as(line).isEqualTo(expected);
      } else {
        assertThatThrownBy(() -> split(CSV, line), line)
            .isInstanceOf(MalformedText.class)
            .hasMessageContaining("quote");
      }
    }
  }

  @Test
  void aRunOfBlanksIsOneSeparator() throws IOException {
    assertThat(split(new Dialect(' ', '"', '"'), "  1 \t \"a b\"  2 "))
        .containsExactly("1", "a b", "2");
  }

  @Test
  void refusesTooManyColumns() {
    assertThatThrownBy(() -> split(CSV, "1,".repeat(InputLimits.COLUMNS)))
        .hasMessageContaining("limit of 100000 columns");
  }
}
