package tensorlogit.input.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tensorlogit.input.RandomText;
import tensorlogit.input.cells.InputException;

class HeaderFinderTest {
  /** The names, then the rows. */
  private static List<List<?>> read(String text) throws IOException {
    List<String> all = text.lines().toList();
    DelimitedParser parser =
        HeaderFinder.detect("f", all, ReadOptions.DETECT, new Expected(List.of(), false));
    LineReader lines =
        new LineReader(
            new TextStream(
                new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), null, true, ""),
            0);
    parser.readPreamble(lines);
    List<List<?>> rows = new ArrayList<>(List.of(parser.names()));
    RowReader reader = new RowReader(parser, lines, Long.MAX_VALUE);
    for (TextRow row = reader.next(); row != null; row = reader.next()) {
      rows.add(Arrays.asList(row.values()));
    }
    return rows;
  }

  static Stream<Arguments> layouts() {
    String rows = "1,a,0\n2,b,1\n3,a,1\n";
    String table = "[[x, g, y], [1, a, 0], [2, b, 1], [3, a, 1]]";
    String bare = "[[, , ], [1, a, 0], [2, b, 1], [3, a, 1]]";
    return Stream.of(
        arguments(rows, bare),
        arguments("x,g,y\n" + rows + "Total,,2\n", table),
        arguments(
            "x,g,y\n" + rows + "Total,,2\nMean,,0.7\n,,\nSource: a survey, 2020, table 4, page 2\n",
            table),
        arguments("x,g,y\n" + rows + "\nTotal amount in group 1: 123\n(3 rows)\n", table),
        arguments("x,g,y\n" + rows + "* provisional,,\n", table),
        arguments(
            "Monthly sales report\nx g y\n" + rows.replace(',', ' ') + "Source: our records\n",
            table),
        arguments("Exported by the office, on a Monday, at noon\nx,g,y\n" + rows, table),
        arguments("Sales,North,Draft\n\nx,g,y\n" + rows, table),
        arguments("g,y\nTotal,1\nPart,0\nTotal,0\n", "[[g, y], [Total, 1], [Part, 0], [Total, 0]]"),
        arguments(
            "g,y\nAcme,1\nBig Co,0\nTotal Wine,0\n",
            "[[g, y], [Acme, 1], [Big Co, 0], [Total Wine, 0]]"),
        arguments("Sales report\n\n" + rows, bare),
        arguments("Sales, by region\n\nx,g,y\n" + rows, table),
        arguments("Report,,\n,,\nx,g,y\n" + rows, table),
        arguments("Exported,2024-01-02,\nBy,admin,\nRows,3,\n,,\nx,g,y\n" + rows, table),
        arguments("Inputs,,Outcome\nx,g,y\n" + rows, table),
        arguments("Inputs,Inputs,Outcome\nx,g,y\n" + rows, table),
        arguments("# one, two, three\nx,g,y\n" + rows, table),
        arguments("# x,g,y\n" + rows, table),
        arguments("sep=,\nx,g,y\n" + rows, table),
        arguments("x,g,y\n" + rows.replace("\n", ",\n"), table),
        arguments("x,g,y,\n" + rows, table),
        arguments("x,g,y\n1,a,0\n2,b,1\nx,g,y\n3,a,1\n", table),
        arguments("x,g,y\n1,'a',0\n2,'b',1\n3,'a',1\n", table),
        arguments(" x  g  y\n 1  a  0\n 2  b  1\n 3  a  1\n", table),
        arguments("\"g\" \"y\"\n\"1\" a 0\n\"2\" b 1\n\"3\" a 1\n", table.replace("[x", "[")),
        arguments("NA,a,0\n2,b,1\n3,a,1\n", bare.replace("[1", "[NA")),
        arguments("1,5;2,5;1\n3,5;4,5;0\n", "[[, , ], [1,5, 2,5, 1], [3,5, 4,5, 0]]"),
        arguments(
            "id,2019,2020,2021\n1,5,6,7\n2,8,9,1\n",
            "[[id, 2019, 2020, 2021], [1, 5, 6, 7], [2, 8, 9, 1]]"),
        arguments("city\nNew York\nOslo\nSan Jose\n", "[[city], [New York], [Oslo], [San Jose]]"),
        arguments("x\n1.5\n2.5\n", "[[x], [1.5], [2.5]]"),
        arguments("x\ty\n\"a\t0\nb\t1\nb\t1\n", "[[x, y], [\"a, 0], [b, 1], [b, 1]]"),
        arguments("g,y\n\"say \\\"hi\\\", ok\",1\nb,0\n", "[[g, y], [say \"hi\", ok, 1], [b, 0]]"),
        arguments("p,x\ne,x\np,b\ne,b\n", "[[, ], [p, x], [e, x], [p, b], [e, b]]"));
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void findsTheTable(String text, String expected) throws IOException {
    assertThat(read(text)).hasToString(expected);
  }

  @Test
  void neverTakesABrokenRowForATitleOrAHeader() {
    assertThatThrownBy(() -> read("1,2\n1,2,0\n3,4,1\n5,6,1\n"))
        .hasMessageContaining("the row has 2 cells");
    assertThatThrownBy(() -> read("x,y\n1,2,0\n3,4,1\n5,6,1\n"))
        .hasMessageContaining("the row has 3 cells");
    assertThatThrownBy(() -> read("7.5,oops,3.5,0\n1,2,3,0\n3,4,5,1\n"))
        .hasMessageContaining("--no-header");
  }

  @Test
  void randomTablesReadBack() throws IOException {
    Random random = new Random(1);
    List<String> levels =
        List.of("red", "dark blue", "a,b", "x;y", "5\" nail", "two\nlines", "it's");
    for (int i = 0; i < 400; i++) {
      String separator = List.of(",", ";", "\t", "|", " ", ", ").get(random.nextInt(6));
      boolean[] text = new boolean[2 + random.nextInt(5)];
      IntStream.range(1, text.length).forEach(j -> text[j] = random.nextInt(3) == 0);
      boolean header = random.nextBoolean();
      boolean comma = !separator.startsWith(",") && random.nextBoolean();
      List<List<String>> table = new ArrayList<>();
      table.add(IntStream.range(0, text.length).mapToObj(j -> header ? "name " + j : "").toList());
      for (int row = 5 + random.nextInt(30); row > 0; row--) {
        table.add(
            IntStream.range(0, text.length)
                .mapToObj(
                    j ->
                        text[j]
                            ? levels.get(random.nextInt(levels.size()))
                            : random.nextInt(-99, 99) + (comma ? "," : ".") + random.nextInt(99))
                .toList());
      }
      String file =
          table.stream()
              .skip(header ? 0 : 1)
              .map(
                  row ->
                      row.stream()
                          .map(
                              cell ->
                                  cell.contains(separator.substring(0, 1))
                                          || cell.matches("(?s).*[\"\n].*")
                                      ? '"' + cell.replace("\"", "\"\"") + '"'
                                      : cell)
                          .collect(Collectors.joining(separator)))
              .collect(
                  Collectors.joining(
                      "\n", header && random.nextBoolean() ? "Title\n\n" : "", "\n"));
      assertThat(read(file)).as(file).isEqualTo(table);
    }
  }

  @Test
  void anyTextGivesEvenRowsOrAClearError() throws IOException {
    Random random = new Random(2);
    for (int i = 0; i < 5000; i++) {
      String text = RandomText.of(random, "11a,,;\t \"'#\\\n\n\n", 30);
      try {
        List<List<?>> rows = read(text);
        assertThat(rows).as(text).allMatch(row -> row.size() == rows.get(0).size());
      } catch (MalformedText | InputException e) {
        assertThat(e).hasMessageMatching("(?s).*(row|quote|header).*");
      }
    }
  }

  @Test
  void aRowThatWasCutOffIsNeverTakenForANote() {
    for (String row :
        List.of("Mary Ann Lee,12.5,New York,1", "12.5,Mary Ann Lee,NULL,1", "NULL,3,a,1")) {
      String text = "a,b,c,y\n" + (row + "\n").repeat(4);
      for (int end = 1; end < row.lastIndexOf(','); end++) {
        String cut = text + row.substring(0, end);
        assertThatThrownBy(() -> read(cut), cut).hasMessageContaining("the row has");
      }
    }
    assertThatThrownBy(() -> read("x,y\n1,0\n2,1\nSource: a survey\n3,1\n"))
        .hasMessageContaining("the row has 1 cell");
  }
}
