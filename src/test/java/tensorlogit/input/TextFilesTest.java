package tensorlogit.input;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.spark.sql.RuntimeConfig;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tensorlogit.input.cells.InputException;
import tensorlogit.testing.LocalSpark;

class TextFilesTest extends InputFiles {
  private static final String CLEAN =
      "größe,city,ok,y\n1234.5,Zürich,true,1\n2.25,Bern,false,0\n3,Zürich,true,0\n4,Bern,false,1\n";
  private static final List<String> ROWS =
      List.of(
          "1 [1234.5, 1.0, 1.0]", "0 [2.25, 0.0, 0.0]", "0 [3.0, 1.0, 1.0]", "1 [4.0, 0.0, 0.0]");

  private static byte[] compress(String format, String text) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(format, bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  private static Named<byte[]> utf8(String name, String text) {
    return named(name, text.getBytes(UTF_8));
  }

  static Stream<Named<byte[]>> twins() throws Exception {
    String marked = (char) 0xFEFF + CLEAN;
    return Stream.of(
        utf8("clean", CLEAN),
        utf8("byte-order mark", marked),
        named("UTF-16", marked.replace(',', '\t').getBytes(UTF_16LE)),
        named("UTF-16 without a mark", CLEAN.getBytes(UTF_16BE)),
        named("Windows-1252", CLEAN.getBytes(Charset.forName("windows-1252"))),
        utf8("separate accents", Normalizer.normalize(CLEAN, Normalizer.Form.NFD)),
        utf8("CR", CLEAN.replace('\n', '\r')),
        utf8("empty rows", CLEAN.replace("\n", "\r\n  \n,,,\n")),
        utf8("padding", CLEAN.replace(",", " , ")),
        utf8("decimal commas", CLEAN.replace(',', ';').replace('.', ',').replace("1234", "1.234")),
        utf8("thousands", CLEAN.replace("1234.5", "\"1,234.5\"")),
        utf8("other spellings", CLEAN.replace("true,1", "TRUE,1.0").replace("2.25", "225e-2")),
        named("gzip", compress("gz", CLEAN)),
        named("bzip2", compress("bzip2", CLEAN)),
        named("xz", compress("xz", CLEAN)),
        named("zstd", compress("zstd", CLEAN)));
  }

  @ParameterizedTest
  @MethodSource("twins")
  void anOrdinaryFileIsReadAsItsCleanTwin(byte[] bytes) throws IOException {
    TrainingData data =
        read(Files.write(folder.resolve("export [1] 12:30 50%.csv"), bytes), DEFAULTS);
    assertThat(data.featureNames()).containsExactly("größe", "city=Zürich", "ok=true");
    assertThat(rows(data)).isEqualTo(ROWS);
  }

  @Test
  void readsFoldersAndGlobs() throws Exception {
    Files.writeString(folder.resolve("a.csv"), CLEAN);
    Files.write(folder.resolve("b.csv.gz"), compress("gz", CLEAN));
    Files.writeString(folder.resolve("_SUCCESS"), "done");
    assertThat(rows(read(folder, DEFAULTS))).hasSize(8);
    assertThat(rows(read(folder.resolve("b*"), DEFAULTS))).isEqualTo(ROWS);
    Files.writeString(folder.resolve("c.csv"), CLEAN.replace("city,ok", "ok,city"));
    assertThatThrownBy(() -> read(folder, DEFAULTS))
        .hasMessageContainingAll("c.csv, line 1", "same order");
  }

  @Test
  void piecesThatBeginInsideAQuotedCellAreMoved() throws IOException {
    Random random = new Random(1);
    // The lines inside these cells look exactly like rows.
    List<String> cells =
        List.of("a", "\"b\n7,a,1\n8,a,0\nb\"", "\"c\r\n\"\"\n" + "9,a,1\n".repeat(40) + "c\"");
    String text = table("x,g,y", 30, i -> i + "," + cells.get(random.nextInt(3)) + "," + i % 2);
    List<String> whole = rows(read(text));
    assertThat(whole).hasSize(30);
    RuntimeConfig conf = LocalSpark.session().conf();
    try {
      for (int size : new int[] {170, 401}) {
        conf.set("spark.sql.files.maxPartitionBytes", size);
        assertThat(read(text).rows().getNumPartitions()).isGreaterThan(3);
        assertThat(rows(read(text))).isEqualTo(whole);
        assertRefused(text + "oops,a,1\n", "line " + (text.lines().count() + 1) + ": \"oops\"");
        assertRefused(
            text + "1,a\n", "line " + (text.lines().count() + 1) + ": the row has 2 cells");
      }
    } finally {
      conf.unset("spark.sql.files.maxPartitionBytes");
    }
  }

  @Test
  void namesWhatIsWrongWithAFile() throws Exception {
    assertRefused("", "is empty");
    assertRefused("x,y\n", "no rows");

    assertRefused("x,y\n1,0\n\"2,1\n3,0\n", "line 3", "never closed");

    Path file = folder.resolve("data");
    byte[] mixed = CLEAN.getBytes(UTF_8);
    mixed[mixed.length - 12] = (byte) 0xE9;
    assertThatThrownBy(() -> read(Files.write(file, mixed), DEFAULTS))
        .hasMessageContainingAll("line 5", "--encoding");
    byte[] gzip = compress("gz", table("x,y", 50_000, i -> i + "," + i % 2));
    assertThatThrownBy(
            () -> read(Files.write(file, Arrays.copyOf(gzip, gzip.length - 100)), DEFAULTS))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("cannot read on");
  }

  @Test
  void readsLibsvmFromEitherBase() throws IOException {
    TrainingData fromOne = read("# made today\r\n+1 qid:1 2:5\t1:4\r\n\r\n-1\r\n1 2:1 # last\r\n");
    assertThat(fromOne.featureNames()).containsExactly("1", "2");
    assertThat(fromOne.classes()).containsExactly("-1", "+1");
    assertThat(rows(fromOne)).containsExactly("1 [4.0, 5.0]", "0 [0.0, 0.0]", "1 [0.0, 1.0]");
    assertThat(read("1 0:4 1:5\n2 1:1\n").featureNames()).containsExactly("0", "1");
    assertRefused("1 1:1\n\n0 1:1 1:2\n", "data, line 3: index 1 is repeated");
    assertRefused("1 1:1\n2:1 3:1\n", "line 2: the row has no label");
    assertRefused("1 2000000000:1\n", "line 1", "limit");
    assertRefused(table("0 1:1", 500, i -> i % 100 + " 33000000:1"), "TENSORLOGIT_MEMORY");
  }
}
