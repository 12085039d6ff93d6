package tensorlogit.benchmark;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.feature.LabeledPoint;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import tensorlogit.experiments.SyntheticData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.testing.LocalSpark;
import tensorlogit.testing.Rows;

/**
 * One line of the benchmark.
 *
 * @param source makes the distinct rows, given the folder of data files
 * @param copies how often each row is repeated
 */
record Workload(String name, Function<Path, Rows> source, int copies, Workload.Shrinkage penalty) {

  /** MLlib's params of these names. */
  record Shrinkage(double regParam, double elasticNet, boolean standardization) {}

  Workload(
      String name, Function<Path, Rows> source, int copies, double regParam, double elasticNet) {
    this(name, source, copies, new Shrinkage(regParam, elasticNet, true));
  }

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

  private static final String AMAZON = "amazon-access.csv";

  static final List<Workload> WIDE =
      Stream.of(
              threeWays(
                  "amazon-onehot",
                  folder -> WideRows.oneHot(folder.resolve(AMAZON)),
                  1e-3,
                  1e-5,
                  1e-3),
              threeWays(
                  "amazon-hashed",
                  folder -> WideRows.hashed(folder.resolve(AMAZON), 18),
                  1e-3,
                  1e-5,
                  1e-3),
              clicks("clicks-1M", 1_000_000, 18),
              threeWays("text", folder -> WideRows.text(15_000), 1e-2, 1e-3, 3e-3))
          .flatMap(List::stream)
          .toList();

  /** A tenth of the rows of other workloads, or 64 times the width, to see how the cost grows. */
  static final List<Workload> GROWTH =
      Stream.of(
              List.of(
                  new Workload("a9a-x3", file("a9a"), 3, 1e-4, 0),
                  new Workload("correlated-100kx100", dense(100_000, 100, 0.95), 1, 0, 0)),
              clicks("clicks-100k", 100_000, 18),
              clicks("clicks-24bit", 1_000_000, 24))
          .flatMap(List::stream)
          .toList();

  /** For cross-validation, where regParam is the strongest of the penalties. */
  static final List<Workload> TUNING =
      Stream.of(
              ridgeAndLasso("cv-a9a-x3", file("a9a"), 3),
              ridgeAndLasso("cv-correlated-200kx50", dense(200_000, 50, 0.95), 1),
              List.of(
                  new Workload(
                      "cv-amazon-onehot-ridge",
                      folder -> WideRows.oneHot(folder.resolve(AMAZON)),
                      1,
                      1,
                      0)))
          .flatMap(List::stream)
          .toList();

  /** Sparse, mixed, dense and multinomial. The smaller the read, the harder the comparison. */
  private static final List<String> COLD =
      List.of("a9a-x30", "covtype-x30", "correlated-100kx100", "covtype-x10-multinomial");

  private static List<Workload> ridgeAndLasso(
      String name, Function<Path, Rows> source, int copies) {
    return List.of(
        new Workload(name + "-ridge", source, copies, 0.1, 0),
        new Workload(name + "-lasso", source, copies, 0.1, 1));
  }

  /** A group, or the workloads that match a name in which * stands for anything. */
  static List<Workload> named(String name) {
    List<Workload> all = Stream.of(STANDARD, WIDE, GROWTH, TUNING).flatMap(List::stream).toList();
    String pattern = "\\Q" + name.replace("*", "\\E.*\\Q") + "\\E";
    List<Workload> found =
        switch (name) {
          case "standard" -> STANDARD;
          case "wide" -> WIDE;
          case "growth" -> GROWTH;
          case "tuning" -> TUNING;
          case "cold" -> COLD.stream().flatMap(one -> named(one).stream()).toList();
          default -> all.stream().filter(workload -> workload.name().matches(pattern)).toList();
        };
    if (found.isEmpty()) {
      throw new IllegalArgumentException(
          "No workload is named %s. There are %s."
              .formatted(name, all.stream().map(Workload::name).toList()));
    }
    return found;
  }

  private static List<Workload> clicks(String name, int rows, int bits) {
    return threeWays(name, folder -> WideRows.clicks(rows, bits), 1e-3, 1e-6, 3e-4);
  }

  /** With a ridge on standardised features, a ridge on raw ones, and the lasso. */
  private static List<Workload> threeWays(
      String name, Function<Path, Rows> source, double ridge, double raw, double lasso) {
    return List.of(
        new Workload(name + "-ridge", source, 1, ridge, 0),
        new Workload(name + "-raw", source, 1, new Shrinkage(raw, 0, false)),
        new Workload(name + "-lasso", source, 1, lasso, 1));
  }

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

  Rows repeated(Rows distinct) {
    return new Rows(
        Collections.nCopies(copies, distinct.examples()).stream().flatMap(List::stream).toList());
  }

  ModelSpec model(Rows rows) {
    return new ModelSpec(
        rows.classes(),
        rows.classes() > 2,
        true,
        penalty.standardization(),
        penalty.regParam(),
        penalty.elasticNet(),
        null);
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
