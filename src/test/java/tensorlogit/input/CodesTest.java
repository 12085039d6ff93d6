package tensorlogit.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import tensorlogit.input.columns.ColumnChoice;
import tensorlogit.input.columns.ColumnChoice.Missing;

/** Columns that look like something they are not. */
class CodesTest extends InputFiles {
  private static final List<String> NONE = List.of();

  @Test
  void leadingZerosMarkCodesThatAreKeptAsWritten() throws IOException {
    List<String> codes = List.of("250.1", "250.10", "008", "8");
    String text = table("icd,y", 16, i -> codes.get(i % 4) + "," + i / 8);
    TrainingData data = read(text);
    assertThat(data.featureNames()).containsExactly("icd=250.1", "icd=250.10", "icd=8");
    assertThat(data.warnings())
        .singleElement()
        .asString()
        .contains("leading zeros", "line 4", "--numeric");
    ColumnChoice numeric =
        new ColumnChoice(
            null, null, NONE, NONE, NONE, List.of("icd"), NONE, null, Missing.DROP, NONE, NONE);
    assertThat(rows(read(text, numeric))).startsWith("0 [250.1]", "0 [250.1]", "0 [8.0]");
  }

  @Test
  void codesThatAreTooManyForACategoryAreLeftOut() throws IOException {
    TrainingData data =
        read(table("account,zip,y", 12_000, i -> "%07d,%05d,%s".formatted(i, i % 1500, i % 2)));
    assertThat(data.featureNames()).hasSize(1499).startsWith("zip=00001");
    assertThat(data.warnings()).anyMatch(warning -> warning.contains("\"account\" is left out"));
  }

  @Test
  void levelsThatMergeAsNumbersAreNamed() throws IOException {
    assertThat(
            read("g,y\n1.1,0\n1.10,1\n2,0\n", choice(NONE, List.of("g"), Missing.DROP)).warnings())
        .singleElement()
        .asString()
        .contains("\"1.1\" and \"1.10\" count as one");
  }

  @Test
  void pandasNumberedHeaderIsNoRowButARowMayCountToo() throws IOException {
    TrainingData data = read(table("0,1,2", 12, i -> i + ".5," + (100 + i) + "," + i % 2));
    assertThat(data.featureNames()).containsExactly("0", "1");
    assertThat(data.classes()).containsExactly("0", "1");
    assertThat(read(table("0,1", 12, i -> i + 1 + "," + i % 2)).description().get(0))
        .contains("13 rows", "without a header");
  }

  @Test
  void datesOfEveryKindGetAWarning() throws IOException {
    for (String day : List.of("7/1%s/14", "0%sJUN2014", "1%s-Jun-14", "4179%s")) {
      assertThat(read(table("joined,y", 4, i -> day.formatted(1 + i / 2) + "," + i % 2)).warnings())
          .as(day)
          .singleElement()
          .asString()
          .contains("dates");
    }
    assertThat(read("salary,y\n41790,0\n41795,1\n").warnings()).isEmpty();
  }

  @Test
  void aDotIsAMissingLabelAndTheRestIsListed() throws IOException {
    String text = "x,y\n0,no\n0,yes\n0,.\n1,-9\n1,yes\n1,.\n";
    TrainingData data = read(text, ColumnChoice.usual("yes", Missing.DROP));
    assertThat(rows(data)).containsExactly("0 [0.0]", "1 [0.0]", "0 [1.0]", "1 [1.0]");
    assertThat(data.description())
        .anyMatch(line -> line.contains("holds \"-9\" (1 row), \"no\" (1 row)"));
    assertThat(read(text.replace("-9", "no")).classes()).containsExactly("no", "yes");
    assertThat(read("x,y\n0,+\n1,-\n").classes()).containsExactly("+", "-");
  }

  @Test
  void aGuessedLabelWithOneValueIsRefused() {
    assertRefused(
        table("x,churned,remark", 20, i -> i + "," + i % 2 + ",checked"),
        "\"remark\"",
        "likely columns are \"churned\".");
  }
}
