package tensorlogit.input.formats;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import tensorlogit.input.RandomText;
import tensorlogit.input.text.Lines;
import tensorlogit.input.text.MalformedText;
import tensorlogit.input.text.TextRow;

/** Damaged text gives whole rows or a fault with its line, and nothing else. */
class ParserFuzzTest {
  private static String damage(Random random, String text, String alphabet) {
    StringBuilder damaged = new StringBuilder(text);
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(damaged.length());
      damaged.replace(at, at + random.nextInt(4), RandomText.of(random, alphabet, 3));
    }
    return damaged.toString();
  }

  @Test
  void arff() throws IOException {
    Random random = new Random(1);
    int whole = 0;
    for (int i = 0; i < 10_000; i++) {
      String text =
          damage(
              random,
              "@relation r\n@attribute a real\n@attribute 'b c' {x,'y z'}\n@data\n1,x\n{0 2,1 'y z'}\n?,\"x\" % c\n",
              "{},'\"\\% \n019?@x");
      Lines lines = Lines.of(text.lines().toList());
      try {
        ArffParser parser = ArffParser.of(lines);
        for (String line = lines.next(); line != null; line = lines.next()) {
          TextRow row = parser.parse(line, lines);
          if (row != null) {
            assertThat(row.values())
                .as(text)
                .hasSize(parser.attributes().size())
                .doesNotContainNull();
          }
        }
        whole++;
      } catch (MalformedText e) {
        assertThat(e.line()).as(text).isBetween(1L, text.lines().count());
      }
    }
    assertThat(whole).isBetween(100, 9000);
  }

  @Test
  void jsonLinesAgreeWithATreeParser() throws IOException {
    Random random = new Random(2);
    ObjectMapper trees = new ObjectMapper();
    int whole = 0;
    for (int i = 0; i < 10_000; i++) {
      String line =
          damage(
              random,
              "{\"a\": -1.5e3, \"b\": [1, null, 2], \"c\": {\"d\": [[]]}, \"e\": \"x\\n\", \"f\": [\"g\", {}]}",
              "{}[],:\"\\ 01e.");
      try {
        TextRow row = new JsonLinesParser(0, null).parse(line, Lines.of(List.of()));
        JsonNode tree = trees.readTree(line);
        List<?> fields = (List<?>) row.values()[0];
        assertThat(fields).as(line).hasSize(tree.size());
        Iterator<JsonNode> values = tree.elements();
        for (Object field : fields) {
          JsonNode value = values.next();
          String original = ((JsonLinesParser.Field) field).original();
          if (value.isContainerNode() || value.isNumber()) {
            assertThat(trees.readTree(original)).as(line).isEqualTo(value);
          }
        }
        whole++;
      } catch (MalformedText e) {
        assertThat(e).as(line).hasMessageMatching("(?s).*(JSON|repeated).*");
      }
    }
    assertThat(whole).isBetween(100, 9000);
  }
}
