package tensorlogit.benchmark;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.feature.LabeledPoint;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import tensorlogit.experiments.SyntheticData;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.Rows;

/**
 * One line of the benchmark.
 *
 * @param source makes the distinct rows, given the folder of data files
 * @param copies how often each row is repeated
 */
record Workload(
    String name, Function<Path, Rows> source, int copies, double regParam, double elasticNet) {

  /** Local tasks read the rows from here, so that no later task carries them in its lineage. */
  private static final AtomicReference<List<Rows.Example>> SOURCE = new AtomicReference<>();

  static final List<Workload> STANDARD =
      List.of(
          new Workload("a9a", file("a9a"), 1, 1e-4, 0),
          new Workload("a9a-x30", file("a9a"), 30, 1e-4, 0),
          new Workload("w8a-x20", file("w8a"), 20, 1e-4, 0),
          new Workload(
              "covtype-x30",
              file("covtype.20k.data").andThen(rows -> rows.mapLabels(y -> y == 1 ? 1 : 0)),
              30,
              1e-5,
              0),
          new Workload("dense-1Mx100", dense(1_000_000, 100, 0), 1, 0, 0),
          new Workload("correlated-1Mx100", dense(1_000_000, 100, 0.95), 1, 0, 0),
          new Workload("correlated-100kx1000", dense(100_000, 1000, 0.95), 1, 0, 0),
          new Workload("a9a-x30-lasso", file("a9a"), 30, 1e-3, 1),
          new Workload("covtype-x10-multinomial", file("covtype.20k.data"), 10, 1e-4, 0),
          new Workload("reuters-x20", file("reuters.trn"), 20, 1e-2, 0));

  /** A tenth of two standard workloads, to see how the cost grows. */
  static final List<Workload> TENTHS =
      List.of(
          new Workload("a9a-x3", file("a9a"), 3, 1e-4, 0),
          new Workload("correlated-100kx100", dense(100_000, 100, 0.95), 1, 0, 0));

  private static Function<Path, Rows> file(String name) {
    return folder -> Rows.read(folder.resolve(name)).indexed().mapVectors(x -> x.compressed());
  }

  private static Function<Path, Rows> dense(int rows, int features, double correlation) {
    return folder -> {
      SyntheticData data = SyntheticData.dense(features, correlation, 1);
      return new Rows(
          LongStream.range(0, rows).parallel().mapToObj(data::row).map(Workload::example).toList());
    };
  }

  private static Rows.Example example(LabeledPoint point) {
    return new Rows.Example(point.label(), 1, point.features());
  }

  /** The rows, cached in two partitions. */
  Dataset<Row> frame(Rows distinct) {
    SparkSession spark = LocalSpark.session();
    SOURCE.set(distinct.examples());
    JavaRDD<Row> rows =
        spark.range(0, (long) distinct.size() * copies, 1, 2).javaRDD().map(Workload::row);
    StructType schema =
        new StructType().add("label", "double").add("features", SQLDataTypes.VectorType());
    Dataset<Row> cached = spark.createDataFrame(rows, schema).cache();
    cached.count();
    return cached;
  }

  private static Row row(long index) {
    Rows.Example example = SOURCE.get().get((int) (index % SOURCE.get().size()));
    return RowFactory.create(example.label(), example.features());
  }
}
