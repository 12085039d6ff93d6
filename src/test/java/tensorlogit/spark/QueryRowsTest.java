package tensorlogit.spark;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import tensorlogit.testing.LocalSpark;

class QueryRowsTest {
  @Test
  void onlyLeadingColumnsComeStraightFromTheRdd() {
    SparkSession spark = LocalSpark.session();
    Dataset<Row> frame =
        spark.createDataFrame(
            JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(List.of(RowFactory.create(1.0, 2.0), RowFactory.create(3.0, 4.0))),
            StructType.fromDDL("a double, b double"));
    assertThat(rows(frame.select(col("a").cast("double")))).isSameAs(rows(frame));
    assertThat(firstColumn(frame.select("a"))).containsExactly(1.0, 3.0);
    assertThat(firstColumn(frame.select("b", "a"))).containsExactly(2.0, 4.0);
    assertThat(firstColumn(frame.select(col("a").plus(1).as("a")))).containsExactly(2.0, 4.0);
    assertThat(firstColumn(frame.where("b > 2"))).containsExactly(3.0);
  }

  private static RDD<InternalRow> rows(Dataset<Row> frame) {
    return QueryRows.of(frame.queryExecution());
  }

  private static List<Double> firstColumn(Dataset<Row> frame) {
    return rows(frame).toJavaRDD().map(row -> row.getDouble(0)).collect();
  }
}
