package tensorlogit.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RuntimeConfig;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.text.ReadOptions;
import tensorlogit.testing.LocalSpark;

class FoldersTest extends InputFiles {
  private void file(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  private static Dataset<Row> numbers(int from, int to) {
    return LocalSpark.session().range(from, to, 1, 1).selectExpr("id * 0.5d as x", "id % 2 as y");
  }

  private Path part(String name) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(name))) {
      return files.filter(file -> file.toString().endsWith(".parquet")).findFirst().orElseThrow();
    }
  }

  @Test
  void foldersGiveColumnsButNeverTheGuessedLabelAndUnfinishedFilesAreNamed() throws IOException {
    file("region=a/part-0.csv", "x,y\n1,0\n2,1\n");
    file("region=b%2Fc/part-0.csv", "x,y\n3,1\n");
    file("region=__HIVE_DEFAULT_PARTITION__/part-0.csv", "x,y\n4,1\n");
    file("region=a/part-1.csv._COPYING_", "x,y\n5,0\n");
    file("region=a/part-2.csv.tmp", "x,y\n6,");
    TrainingData data = read(folder, DEFAULTS);
    assertThat(data.featureNames()).containsExactly("x", "region=b/c");
    assertThat(rows(data)).containsExactly("0 [1.0, 0.0]", "1 [2.0, 0.0]", "1 [3.0, 1.0]");
    assertThat(data.warnings().get(0)).contains("part-1.csv._COPYING_", "part-2.csv.tmp");
    assertThat(rows(read(folder.resolve("region=a/*"), DEFAULTS))).hasSize(2);
    file("stray.csv", "x,y\n7,1\n");
    assertThatThrownBy(() -> read(folder, DEFAULTS))
        .hasMessageContaining("different partition columns");
  }

  @Test
  void nestedParquetIsReadWhole() throws IOException {
    numbers(0, 2).write().parquet(folder + "/plain");
    numbers(2, 5).write().parquet(folder + "/plain/later/more");
    file("plain/part-9.parquet.tmp", "PAR1");
    assertThat(rows(read(folder.resolve("plain"), DEFAULTS))).hasSize(5);
    numbers(0, 2).write().parquet(folder + "/parts/first/site=a");
    numbers(2, 5).write().parquet(folder + "/parts/second/site=b");
    TrainingData data = read(folder.resolve("parts"), DEFAULTS);
    assertThat(data.featureNames()).containsExactly("x", "site=b");
    assertThat(rows(data)).hasSize(5);
  }

  @Test
  void aManagedTableIsReadByItsOwnSourceOrNotAtAll() throws IOException {
    numbers(0, 4).write().parquet(folder + "/t");
    for (String log : List.of("_delta_log/0.json", "metadata/v1.metadata.json")) {
      file("t/" + log, "{}");
      assertThatThrownBy(() -> read(folder.resolve("t"), DEFAULTS))
          .hasMessageContainingAll(log.contains("delta") ? "Delta" : "Iceberg", "--packages");
      assertThatThrownBy(() -> read(folder, DEFAULTS)).hasMessageContaining("own folder");
      Files.delete(folder.resolve("t/" + log));
      Files.delete(folder.resolve("t/" + log).getParent());
    }
    // The tests' stand-in for Hudi's source knows that the first row was removed.
    file("t/.hoodie/hoodie.properties", "");
    assertThat(rows(read(folder.resolve("t"), DEFAULTS)))
        .containsExactly("1 [0.5]", "0 [1.0]", "1 [1.5]");
  }

  @Test
  void aStaleChecksumIsNamed() throws IOException {
    numbers(0, 4).write().parquet(folder + "/old");
    numbers(0, 9).write().parquet(folder + "/new");
    Files.write(part("old"), Files.readAllBytes(part("new")));
    assertThatThrownBy(() -> read(folder.resolve("old"), DEFAULTS))
        .hasMessageContainingAll("delete", ".parquet.crc");
  }

  @Test
  void readsOrcAndTheCatalog() {
    numbers(0, 3).write().orc(folder + "/orc");
    assertThat(rows(read(folder.resolve("orc"), DEFAULTS)))
        .containsExactly("0 [0.0]", "1 [0.5]", "0 [1.0]");
    SparkSession spark = LocalSpark.session().newSession();
    numbers(0, 3).write().parquet(folder + "/table");
    spark.read().parquet(folder + "/table").createOrReplaceTempView("visits");
    ReadOptions table =
        new ReadOptions(
            ReadOptions.Format.TABLE, null, null, null, null, null, null, null, null, null);
    assertThat(rows(TrainingData.read(spark, "visits", table, DEFAULTS)))
        .containsExactly("0 [0.0]", "1 [0.5]", "0 [1.0]");
    assertThatThrownBy(() -> TrainingData.read(spark, "absent", table, DEFAULTS))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("absent");
  }

  @Test
  void aFooterIsFoundWhereverTasksMeet() throws IOException {
    String text =
        table("g,x,y", 12, i -> "abc".charAt(i % 3) + "," + i + "," + i % 2)
            + "Total,66,6\n\nSource: a survey of 2020\nAll figures are provisional\n";
    RuntimeConfig conf = LocalSpark.session().conf();
    try {
      for (int size : new int[] {19, 45, 1000}) {
        conf.set("spark.sql.files.maxPartitionBytes", size);
        TrainingData data = read(text);
        assertThat(rows(data)).hasSize(12);
        assertThat(data.warnings())
            .singleElement()
            .asString()
            .contains("3 lines", "line 14", "\"Total\"");
      }
    } finally {
      conf.unset("spark.sql.files.maxPartitionBytes");
    }
  }
}
