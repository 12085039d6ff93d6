package tensorlogit.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.text.ReadOptions;
import tensorlogit.testing.LocalSpark;

class FormatsTest extends InputFiles {
  @Test
  void jsonLinesKeepTheOrderAndTypesOfTheirKeys() throws IOException {
    TrainingData data =
        read(
            """
   {"z": 1.5, "code": "10", "v": [1, 2], "more": {"a": [1]}, "bought": true}

   {"z": 2, "age": 30, "code": "9", "v": [3, 4], "bought": false}
   {"bought": true, "z": 1e1, "age": 40, "code": "10", "v": [5, 6]}
   """);
    assertThat(data.featureNames()).containsExactly("z", "age", "code=9", "v[0]", "v[1]");
    assertThat(rows(data))
        .containsExactly("0 [2.0, 30.0, 1.0, 3.0, 4.0]", "1 [10.0, 40.0, 0.0, 5.0, 6.0]");
    assertRefused("{\"x\": 1, \"y\": 0}\n{\"x\": 2, \"y\n", "line 2", "JSON object");
    assertRefused("{\"x\": " + "[".repeat(1_000_000) + "\n", "line 1", "64 levels");
  }

  @Test
  void arffIsDenseOrSparse() throws IOException {
    String header =
        "% note\n@RELATION r\n@attribute 'a b' REAL\n@attribute rank {2, 1}\n@attribute class {no,'y, s'}\n@data\n";
    TrainingData data = read(header + "1.5, 1, no % first\n?,1,no\n{0 2, 2 'y, s'}\n{}\n");
    assertThat(data.featureNames()).containsExactly("a b", "rank=2");
    assertThat(rows(data)).containsExactly("0 [1.5, 0.0]", "1 [2.0, 1.0]", "0 [0.0, 1.0]");
    assertRefused(header + "1,3,no\n", "line 7", "declared values");
    assertRefused(header + "1,1\n", "line 7", "2 values");
  }

  @Test
  void otherFormatsAreRefusedByName() throws IOException {
    Map<String, String> heads =
        Map.of(
            "\320\317\21\340\241",
            ".xls",
            "$FL2@(#)",
            "SPSS",
            "<stata_dta>",
            "Stata",
            "\0".repeat(12) + "\302\352\201\140",
            "SAS",
            "1 | a:1\n-1 | a:2\n",
            "Vowpal",
            "1 |words big red\n0 |words small\n",
            "Vowpal",
            "[{\"x\": 1}]",
            "JSON Lines");
    for (Map.Entry<String, String> head : heads.entrySet()) {
      Path file =
          Files.writeString(folder.resolve("data"), head.getKey(), StandardCharsets.ISO_8859_1);
      assertThatThrownBy(() -> read(file, DEFAULTS))
          .isInstanceOf(InputException.class)
          .hasMessageContaining(head.getValue());
    }
    assertThatThrownBy(() -> read(zip(Map.of("data.csv", "x,y\n")), DEFAULTS))
        .hasMessageContaining("zip archive");
    assertThat(rows(read("1 | 2.5 | 0\n2 | 3.5 | 1\n"))).hasSize(2);
  }

  private Path zip(Map<String, String> parts) throws IOException {
    Path file = folder.resolve("book.xlsx");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
      }
    }
    return file;
  }

  /** A cover, then a sheet with these rows. Style 1 is a date, and 2 a postcode. */
  private Path workbook(String rows) throws IOException {
    String type = "application/vnd.openxmlformats-officedocument.spreadsheetml.";
    return zip(
        Map.of(
            "[Content_Types].xml",
            "<Types><Override PartName='/xl/workbook.xml' ContentType='%ssheet.main+xml'/><Override PartName='/xl/styles.xml' ContentType='%sstyles+xml'/></Types>"
                .formatted(type, type),
            "xl/workbook.xml",
            "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets><sheet name='Cover' sheetId='1' r:id='a'/><sheet name='Visits' sheetId='2' r:id='b'/></sheets></workbook>",
            "xl/_rels/workbook.xml.rels",
            "<Relationships><Relationship Id='a' Target='worksheets/a.xml'/><Relationship Id='b' Target='worksheets/b.xml'/></Relationships>",
            "xl/styles.xml",
            "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='00000'/></numFmts><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs></styleSheet>",
            "xl/worksheets/a.xml",
            "<worksheet><sheetData>" + row(1, "About this file") + "</sheetData></worksheet>",
            "xl/worksheets/b.xml",
            "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"));
  }

  private static String row(int number, String... cells) {
    return Stream.of(cells)
        .map(
            cell ->
                cell.startsWith("<") ? cell : "<c t='inlineStr'><is><t>" + cell + "</t></is></c>")
        .collect(Collectors.joining("", "<row r='" + number + "'>", "</row>"));
  }

  private static String number(int style, Object value) {
    return "<c s='%s'><v>%s</v></c>".formatted(style, value);
  }

  @Test
  void aWorkbookIsReadAsItLooks() throws IOException {
    StringBuilder sheet =
        new StringBuilder(
            row(1, "Visits by day") + row(3, "dose", "day", "zip", "two\nlines", "y"));
    for (int i = 0; i < 6; i++) {
      sheet.append(
          row(
              4 + i,
              "<c><f>1+1</f><v>" + (i == 0 ? "4.5199999999999996" : "1.234") + "</v></c>",
              number(1, 45292 + i / 3),
              number(2, 501 + i % 2),
              number(0, i),
              "<c t='b'><v>" + i % 2 + "</v></c>"));
    }
    Path file = workbook(sheet + row(11, "Source: our records"));
    TrainingData data = read(file, DEFAULTS);
    assertThat(data.featureNames())
        .containsExactly("dose", "day=2024-01-02", "zip=00502", "two\nlines");
    assertThat(rows(data))
        .hasSize(6)
        .startsWith("0 [4.52, 0.0, 0.0, 0.0]", "1 [1.234, 0.0, 1.0, 1.0]");
    assertThat(data.description().get(0)).contains("sheet \"Visits\"");
    assertThat(data.warnings().get(0)).contains("Skipped", "row 11");
    ReadOptions other =
        new ReadOptions(null, null, null, null, null, null, null, null, null, "Sales");
    assertThatThrownBy(
            () -> TrainingData.read(LocalSpark.session(), file.toString(), other, DEFAULTS))
        .hasMessageContainingAll("no sheet \"Sales\"", "\"Cover\", \"Visits\"");
  }

  @Test
  void aWorkbookBeyondTheLimitsOrDamagedIsRefused() throws IOException {
    Map<String, String> sheets =
        Map.of(
            row(1, "x".repeat(5 << 20)),
            "4 MB",
            "<row><c r=\"ZZZZZZ1\"><v>1</v></c></row>",
            "beyond column",
            "<row><c><v>1</c>",
            "damaged");
    for (Map.Entry<String, String> sheet : sheets.entrySet()) {
      Path file = workbook(sheet.getKey());
      assertThatThrownBy(() -> read(file, DEFAULTS))
          .isInstanceOf(InputException.class)
          .hasMessageContaining(sheet.getValue());
    }
    // The archive's directory says how large each part is, 24 bytes into its entry.
    Path file = workbook(row(1, "x"));
    byte[] bytes = Files.readAllBytes(file);
    int entry =
        new String(bytes, StandardCharsets.ISO_8859_1).lastIndexOf("xl/worksheets/b.xml") - 46;
    for (int size : new int[] {2_000_000_000, 10}) {
      ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(entry + 24, size);
      Files.write(file, bytes);
      assertThatThrownBy(() -> read(file, DEFAULTS))
          .hasMessageContaining(size > 10 ? "1 GB" : "larger than it says");
    }
  }
}
