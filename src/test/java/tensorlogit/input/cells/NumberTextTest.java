package tensorlogit.input.cells;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.NumberFormat;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.input.RandomText;

class NumberTextTest {
  @Test
  void everyDoubleReadsBackExactly() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      double value =
          i % 2 == 0
              ? Double.longBitsToDouble(random.nextLong())
              : random.nextInt() / Math.pow(10, random.nextInt(12));
      if (Double.isFinite(value)) {
        String text =
            i % 4 < 2 ? Double.toString(value) : BigDecimal.valueOf(value).toPlainString();
        assertThat(NumberText.parse(text, '.')).as(text).isEqualTo(value);
        assertThat(NumberText.parse(text.replace('.', ','), ',')).as(text).isEqualTo(value);
      }
    }
  }

  @Test
  void readsWhatLocalesWrite() {
    Random random = new Random(2);
    for (Locale locale :
        List.of(
            Locale.US,
            Locale.GERMANY,
            Locale.FRANCE,
            Locale.forLanguageTag("de-CH"),
            Locale.forLanguageTag("sv"))) {
      NumberFormat format = NumberFormat.getInstance(locale);
      char decimal = format.format(0.5).charAt(1);
      for (int i = 0; i < 1000; i++) {
        double value = (random.nextInt() >> random.nextInt(31)) / 100.0;
        assertThat(NumberText.parse(format.format(value), decimal))
            .as(format.format(value))
            .isEqualTo(value);
      }
    }
  }

  @Test
  void agreesWithBigDecimalOnAnyText() {
    Random random = new Random(3);
    for (int i = 0; i < 50_000; i++) {
      String text = RandomText.of(random, "0123.eE+-dx:", 6);
      double expected;
      try {
        expected = new BigDecimal(text).doubleValue();
      } catch (NumberFormatException e) {
        expected = Double.NaN;
      }
      // Adding 0 makes a negative zero positive.
      assertThat((Double) (NumberText.parseStrictly(text, 0, text.length()) + 0.0))
          .as(text)
          .isEqualTo((Double) (expected + 0.0));
    }
  }

  @Test
  void longNumbersAreRoundedAsJavaRoundsThem() {
    Random random = new Random(5);
    for (int i = 0; i < 20_000; i++) {
      double value =
          i % 2 == 0
              ? Math.abs(random.nextGaussian())
              : Double.longBitsToDouble(random.nextLong(0x7FE0000000000000L));
      // Half way between two doubles, the last of hundreds of digits decides.
      BigDecimal tie =
          new BigDecimal(value)
              .add(new BigDecimal(Math.ulp(value)).multiply(new BigDecimal("0.5")));
      BigDecimal near = tie.round(new MathContext(16 + random.nextInt(12)));
      for (Object number :
          List.of(-value, tie, tie.add(tie.ulp()), tie.subtract(tie.ulp()), near)) {
        String text = number.toString();
        Double expected = Double.valueOf(text);
        assertThat((Double) NumberText.parse(text, '.')).as(text).isEqualTo(expected);
        assertThat((Double) NumberText.parse(text.replace('.', ','), ','))
            .as(text)
            .isEqualTo(expected);
      }
    }
  }

  @Test
  void aKeyHasItsNumbersValue() {
    Random random = new Random(4);
    for (int i = 0; i < 50_000; i++) {
      String text = RandomText.of(random, "0015.,e-$% ", 8);
      String key = NumberText.canonical(text, ',');
      double expected = key == null ? Double.NaN : Double.parseDouble(key);
      assertThat((Double) (NumberText.parse(text, ',') + 0.0))
          .as(text)
          .isEqualTo((Double) (expected + 0.0));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"$1,234.50|1234.5", "-$5|-5", "$-5|-5", "12.5%|0.125", "7 €|7", "+.5|0.5", "5.|5"})
  void readsUnits(String text, double value) {
    assertThat(NumberText.parse(text, '.')).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1d",
        "2f",
        "0x10",
        "1,23",
        "1234,567",
        "0,123",
        "1,234 567",
        "1.2.3",
        "-",
        ".",
        "$",
        "%",
        "--1",
        "1e",
        "2024-01-02"
      })
  void refusesCodes(String text) {
    assertThat(NumberText.parse(text, '.')).isNaN();
  }
}
