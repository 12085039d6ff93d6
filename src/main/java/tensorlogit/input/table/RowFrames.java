package tensorlogit.input.table;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.VectorUDT;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Makes a DataFrame of rows that are known to fit their schema. Spark's own way generates and
 * compiles code that checks and copies each of them.
 */
public final class RowFrames {
  private static final VectorUDT VECTORS = new VectorUDT();

  private RowFrames() {}

  /** The cells are nulls, doubles, longs, strings and MLlib's vectors. */
  @SuppressWarnings("unchecked") // The method returns a DataFrame.
  public static Dataset<Row> of(SparkSession spark, JavaRDD<Row> rows, StructType schema) {
    try {
      // Spark 4 moved it to a class that 3.5 lacks.
      Method create =
          spark
              .getClass()
              .getMethod("internalCreateDataFrame", RDD.class, StructType.class, boolean.class);
      return (Dataset<Row>)
          create.invoke(spark, rows.map(RowFrames::internal).rdd(), schema, false);
    } catch (NoSuchMethodException | IllegalAccessException | InvocationTargetException e) {
      return spark.createDataFrame(rows, schema);
    }
  }

  private static InternalRow internal(Row row) {
    @Nullable Object[] cells = new Object[row.length()];
    for (int i = 0; i < cells.length; i++) {
      Object cell = row.get(i);
      if (cell instanceof Number || cell == null) {
        cells[i] = cell;
      } else if (cell instanceof String text) {
        cells[i] = UTF8String.fromString(text);
      } else {
        cells[i] = VECTORS.serialize((Vector) cell);
      }
    }
    return new GenericInternalRow(cells);
  }
}
