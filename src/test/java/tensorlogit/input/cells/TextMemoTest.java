package tensorlogit.input.cells;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TextMemoTest {
  @Test
  void agreesWithAMap() {
    Random random = new Random(1);
    TextMemo<Integer> memo = new TextMemo<>(1);
    Map<String, Integer> map = new HashMap<>();
    for (int i = 0; i < 20_000; i++) {
      String text = String.valueOf(random.nextInt(3000) / 100.0);
      assertThat(memo.find(text)).isEqualTo(map.get(text));
      if (map.putIfAbsent(text, i) == null) {
        memo.remember(text, i);
      }
    }
    assertThat(memo.values()).isSorted().hasSameSizeAs(map.values());
  }

  @Test
  void keepsItsValuesWhenItGivesUp() {
    TextMemo<Integer> memo = new TextMemo<>(25_000);
    for (int i = 0; memo.isOpen(); i++) {
      memo.remember("text " + i, i);
    }
    assertThat(memo.find("text 0")).isNull();
    assertThat(memo.values()).containsExactly(0, 1);
  }

  @Test
  void neverConfusesTextsOfOneHash() {
    TextMemo<Integer> memo = new TextMemo<>(1);
    for (int round = 0; round < 2; round++) {
      for (int i = 64; i < 128; i++) {
        String text = Integer.toBinaryString(i).replace("0", "Aa").replace("1", "BB");
        assertThat(memo.find(text)).isIn(null, i);
        if (memo.find(text) == null) {
          memo.remember(text, i);
        }
      }
    }
    assertThat(memo.find("BB" + "Aa".repeat(6))).isEqualTo(64);
  }
}
