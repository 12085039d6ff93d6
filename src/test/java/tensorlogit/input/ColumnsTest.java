package tensorlogit.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.columns.ColumnChoice;
import tensorlogit.input.columns.ColumnChoice.Missing;

class ColumnsTest extends InputFiles {
  private static final List<String> NONE = List.of();

  @Test
  void aStrayWordAmongNumbersIsAnErrorWithItsPlace() {
    for (String stray : List.of("about 7", "#DIV/0!", "inf", "1e999", "\"7,5\"", "7d")) {
      assertRefused(
          table("x,y", 30, i -> (i == 20 ? stray : i + ".25") + "," + i % 2),
          "line 22",
          "column \"x\"");
    }
    assertRefused(
        table("x,y", 90, i -> (i % 3 == 2 ? "unknown" : i + ".5") + "," + i % 2), "line 4", "--na");
    assertRefused(
        table("x,y", 30, i -> i + "," + (i == 9 ? "l" : i % 2)), "line 11", "column \"y\"");
    assertRefused("x,y\nkg,class\n1,0\n2,1\n3,0\n", "line 2");
    assertRefused("x,y\n$1,0\n€2,1\n$3,0\n", "currencies");
  }

  @Test
  void aRealMixtureIsText() throws IOException {
    List<String> doors = List.of("2", "3", "4", "5more");
    TrainingData data = read(table("doors,y", 40, i -> doors.get(i % 4) + "," + i % 3 / 2));
    assertThat(data.featureNames()).containsExactly("doors=3", "doors=4", "doors=5more");
    assertThat(data.warnings()).singleElement().asString().contains("read as text", "line 5");
  }

  @Test
  void warnsOfLevelsThatLookAlikeAndOfDates() throws IOException {
    for (String twin : List.of("RED", "red.", "ｒｅｄ", "re d")) {
      assertThat(read("g,y\nred,0\nred,1\n" + twin + ",1\n").warnings())
          .singleElement()
          .asString()
          .contains("look alike");
    }
    assertThat(read("g,y\nA+,0\nA-,1\nA,1\n").warnings()).isEmpty();
    for (String day : List.of("2024-01-1%s", "1%s/01/2024", "1%s.01.2024", "1%s Jan 2024")) {
      assertThat(read(table("day,y", 4, i -> day.formatted(i / 2) + "," + i % 2)).warnings())
          .singleElement()
          .asString()
          .contains("dates");
    }
  }

  @Test
  void aDoubtfulMarkFollowsTheOtherColumnsOrIsRefused() throws IOException {
    assertThat(rows(read("a;b;y\n1.234;0,5;1\n2.500;1,5;0\n")))
        .containsExactly("1 [1234.0, 0.5]", "0 [2500.0, 1.5]");
    assertThat(rows(read("a;b;y\n1,234;0,5;1\n2,500;1,5;0\n")))
        .containsExactly("1 [1.234, 0.5]", "0 [2.5, 1.5]");
    assertRefused("a;y\n1,234;1\n2,500;0\n", "line 2", "--decimal");
    assertRefused(
        table("a;y", 50, i -> (i == 30 ? "1,5" : "1.25" + i % 10) + ";" + i % 2), "--decimal");
  }

  @Test
  void leavesOutWhatIsNoFeatureUnlessItIsNamed() throws IOException {
    String text =
        table(
            ",userId,name,sparse,dose,y",
            40,
            i -> "%s,%s,n%s,%s,%s,%s".formatted(i, 900 - 7 * i, i, i < 9 ? i : "", i + 1, i % 2));
    TrainingData data = read(text);
    assertThat(data.featureNames()).containsExactly("dose");
    assertThat(data.warnings()).hasSize(4).allMatch(warning -> warning.contains("is left out"));
    assertThat(rows(data)).hasSize(40);
    assertThat(read(text, choice(List.of("USERID,name"), NONE, Missing.DROP)).featureNames())
        .hasSize(40);
  }

  @Test
  void levelsAreThoseOfTheRowsThatAreKept() throws IOException {
    TrainingData data =
        read("x,g,note,y\n?,a,p,0\n1,b,,1\n2,unknown,,0\nNone,aa,,1\n3,b,,0\n4,None,q,1\n");
    assertThat(data.featureNames()).containsExactly("x", "g=b", "g=unknown");
    assertThat(data.warnings())
        .anyMatch(
            warning -> warning.contains("Dropped 2 of 6 rows for missing values in \"x\" (2)"));
  }

  @Test
  void missingValuesFollowThePolicy() throws IOException {
    String text = "x,g,y\n1,a,0\nNULL,b,1\n5,NA,1\n3,b,0\n100,a,\n";
    assertThat(rows(read(text))).containsExactly("0 [1.0, 0.0]", "0 [3.0, 1.0]");
    assertThat(rows(read(text, choice(NONE, NONE, Missing.IMPUTE))))
        .containsExactly("0 [1.0, 0.0]", "1 [3.0, 1.0]", "1 [5.0, 1.0]", "0 [3.0, 1.0]");
    assertThatThrownBy(() -> read(text, choice(NONE, NONE, Missing.ERROR)))
        .hasMessageContaining("has no value");
    ColumnChoice words =
        new ColumnChoice(
            null,
            null,
            NONE,
            NONE,
            NONE,
            NONE,
            NONE,
            null,
            Missing.DROP,
            List.of("3.0"),
            List.of("NA"));
    assertThat(rows(read(text, words))).containsExactly("0 [1.0, 1.0]", "1 [5.0, 0.0]");
  }

  @Test
  void numbersSortAsNumbers() throws IOException {
    TrainingData data =
        read(
            "größe.1,y\n10,9\n2.0,10\n2,9\n7,10\n",
            choice(NONE, List.of("GRÖSSE.1"), Missing.DROP));
    assertThat(data.featureNames()).containsExactly("größe.1=7", "größe.1=10");
    assertThat(data.classes()).containsExactly("9", "10");
  }

  @Test
  void oneValueCanBeFittedAgainstTheRest() throws IOException {
    ColumnChoice positive =
        new ColumnChoice("Kind", "b", NONE, NONE, NONE, NONE, NONE, null, Missing.DROP, NONE, NONE);
    TrainingData data = read("kind,x\na,1\nb,2\nc,3\n", positive);
    assertThat(data.classes()).containsExactly("not b", "b");
    assertThat(rows(data)).containsExactly("0 [1.0]", "1 [2.0]", "0 [3.0]");
  }

  @Test
  void refusesAContinuousLabelAndTooManyLevels() {
    assertRefused(table("x,y", 5000, i -> i + "," + i * 0.37), "continuous", "1000 classes");
    assertRefused(table("x,y", 200, i -> i + "," + i % 40 * 0.5), "continuous");
    String codes = table("x,y", InputLimits.LEVELS + 1, i -> i + "," + i % 2);
    assertThatThrownBy(() -> read(codes, choice(NONE, List.of("x"), Missing.DROP)))
        .hasMessageContaining("limit of 100000 levels");
  }

  @Test
  void namesMustBeUnambiguous() {
    String text = "Ab,aB,y\n1,2,0\n2,1,1\n";
    assertThatThrownBy(() -> read(text, choice(List.of("ab"), NONE, Missing.DROP)))
        .hasMessageContaining("could mean");
    assertThatThrownBy(() -> read(text, choice(List.of("z"), NONE, Missing.DROP)))
        .hasMessageContainingAll("no column \"z\"", "\"Ab\", \"aB\"");
  }
}
