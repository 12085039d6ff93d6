package tensorlogit.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import tensorlogit.input.table.RowFrames;
import tensorlogit.testing.LocalSpark;

class RowFramesTest {
  @Test
  void givesBackItsRows() {
    SparkSession spark = LocalSpark.session();
    StructType schema =
        new StructType()
            .add("label", DataTypes.DoubleType)
            .add("features", SQLDataTypes.VectorType())
            .add("cluster", DataTypes.StringType);
    List<Row> rows =
        List.of(
            RowFactory.create(1.0, Vectors.dense(1, -2), "é"),
            RowFactory.create(0.0, Vectors.sparse(2, new int[] {1}, new double[] {3}), null));
    JavaRDD<Row> source = JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(rows);
    Dataset<Row> frame = RowFrames.of(spark, source, schema);
    assertThat((Object) frame.schema()).isEqualTo(schema);
    assertThat(frame.collectAsList()).isEqualTo(rows);
  }
}
