package tensorlogit.input.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.spark.ml.linalg.SparseVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tensorlogit.input.RandomText;
import tensorlogit.input.text.Lines;
import tensorlogit.input.text.MalformedText;
import tensorlogit.input.text.TextRow;

class LibsvmParserTest {
  private static Object[] parse(String line) throws MalformedText {
    TextRow row = new LibsvmParser(0).parse(line, Lines.of(List.of()));
    return row == null ? null : row.values();
  }

  private static void assertPairs(String line, Map<Integer, Double> pairs) throws MalformedText {
    SparseVector vector = (SparseVector) parse(line)[1];
    assertThat(vector.indices())
        .as(line)
        .containsExactly(pairs.keySet().stream().mapToInt(i -> i).toArray());
    assertThat(vector.values())
        .as(line)
        .containsExactly(pairs.values().stream().mapToDouble(x -> x).toArray());
  }

  @Test
  void readsRowsHoweverTheyAreSpacedAndOrdered() throws MalformedText {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      Map<Integer, Double> pairs = new TreeMap<>();
      random
          .ints(random.nextInt(6), 0, 1000)
          .forEach(
              index ->
                  pairs.put(index, random.nextGaussian() * Math.pow(10, random.nextInt(-9, 9))));
      List<String> words = new ArrayList<>();
      pairs.forEach((index, value) -> words.add(index + ":" + value));
      Collections.shuffle(words, random);
      String line =
          "+1"
              + (random.nextBoolean() ? " qid:7" : "")
              + "\t"
              + String.join(" " + RandomText.of(random, " \t", 2), words)
              + (random.nextBoolean() ? " # 1:x" : "");
      assertThat(parse(line)[0]).isEqualTo("+1");
      assertPairs(line, pairs);
    }
  }

  @Test
  void anyLineFollowsTheGrammarOrIsRefused() throws MalformedText {
    Random random = new Random(2);
    for (int i = 0; i < 10_000; i++) {
      String line = "1 " + RandomText.of(random, "1122:: .-x", 9);
      Map<Integer, Double> pairs = new TreeMap<>();
      boolean valid = true;
      for (String word : line.substring(2).split(" +", -1)) {
        String[] parts = word.split(":", -1);
        valid &=
            word.isEmpty()
                || (word.matches("\\d+:-?(\\d+\\.?\\d*|\\.\\d+)")
                    && pairs.put(Integer.valueOf(parts[0]), Double.valueOf(parts[1])) == null);
      }
      if (valid) {
        assertPairs(line, pairs);
      } else {
        assertThatThrownBy(() -> parse(line), line).isInstanceOf(MalformedText.class);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 1:NaN|not a finite number",
        "1 1:1e999|not a finite number",
        "1 1:2:9|not a finite number",
        "1 1:2f|not a finite number",
        "1 3:1 2:1 3:2|index 3 is repeated",
        "1 -1:2|not a whole number",
        "1 5|not an index:value pair",
        "1 2000000000:1|above the limit",
        "1,2 3:1|not one label",
        "1 qid:x 1:1|not a query id"
      })
  void namesTheFault(String line, String message) {
    assertThatThrownBy(() -> parse(line)).hasMessageContaining(message);
  }

  @Test
  void isToldFromTablesWithTimes() {
    assertThat(LibsvmParser.recognises(List.of("# made today", "-1", "1 qid:3 1:0.5"))).isTrue();
    assertThat(LibsvmParser.recognises(List.of("y\ttime", "1\t12:30", "0\t09:15"))).isFalse();
    assertThat(LibsvmParser.recognises(List.of("2024-01-02 12:30,5,1"))).isFalse();
  }
}
