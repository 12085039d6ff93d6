package tensorlogit.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import tensorlogit.input.columns.ColumnChoice.Missing;
import tensorlogit.testing.LocalSpark;

class ParquetTableTest extends InputFiles {
  private static Dataset<Row> frame(String values, String columns) {
    return LocalSpark.session().sql("select * from values " + values + " as t(" + columns + ")");
  }

  private Path save(Dataset<Row> frame) {
    Path path = folder.resolve("data [1]");
    frame.coalesce(1).write().parquet(path.toString());
    return path;
  }

  @Test
  void typedColumnsFollowTheSameRules() {
    Path path =
        save(
            frame(
                "(1.5d, '10', true, 2, map(1, 2), 1d), (double('NaN'), '9', true, 2, null, 0d), (2.5d, '9', false, 10, null, 0d), (0d, null, true, 2, null, 1d)",
                "`a.b c`, code, ok, rank, nested, label"));
    TrainingData data = read(path, choice(List.of(), List.of("rank"), Missing.DROP));
    assertThat(data.featureNames()).containsExactly("a.b c", "code=9", "ok=true", "rank=10");
    assertThat(data.classes()).containsExactly("0", "1");
    assertThat(rows(data)).containsExactly("1 [1.5, 0.0, 1.0, 0.0]", "0 [2.5, 1.0, 0.0, 1.0]");
    assertThat(data.warnings()).anyMatch(warning -> warning.contains("\"nested\" is left out"));
  }

  @Test
  void aVectorColumnKeepsItsNames() {
    Dataset<Row> raw = frame("(1d, 2d, 'yes'), (3d, 0d, 'no')", "a, b, label");
    TrainingData data =
        read(
            save(
                new VectorAssembler()
                    .setInputCols(new String[] {"b", "a"})
                    .setOutputCol("features")
                    .transform(raw)),
            DEFAULTS);
    assertThat(data.featureNames()).containsExactly("b", "a");
    assertThat(rows(data)).containsExactly("1 [2.0, 1.0]", "0 [0.0, 3.0]");
  }

  @Test
  void refusesBadVectors() {
    Path path =
        save(
            frame(
                "(array(1d, 2d), array(1d), 0), (array(1d), array(double('NaN')), 1)",
                "uneven, nan, y"));
    assertThatThrownBy(() -> read(path, choice(List.of("uneven"), List.of(), Missing.DROP)))
        .hasMessageContaining("differ in size");
    assertThatThrownBy(() -> read(path, DEFAULTS))
        .hasMessageContainingAll("row 2", "\"nan\"", "not a finite number");
  }
}
