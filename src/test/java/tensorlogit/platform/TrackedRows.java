package tensorlogit.platform;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.CollectionAccumulator;

/** Seeded, uncached input that records which process computes each of its partitions. */
final class TrackedRows {
  /** Rows with {@code nonZeros == features} are dense. */
  record Shape(int partitions, int rowsPerPartition, int features, int nonZeros)
      implements Serializable {}

  private final CollectionAccumulator<Long> readers;
  private final Dataset<Row> frame;

  /**
   * @param drifts whether each computation of a partition gives its first row other features. The
   *     counts and labels stay the same, so only a check of the values can tell.
   */
  TrackedRows(SparkSession spark, Shape shape, boolean drifts) {
    CollectionAccumulator<Long> pids = spark.sparkContext().collectionAccumulator();
    readers = pids;
    frame =
        spark.createDataFrame(
            JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(
                    IntStream.range(0, shape.partitions()).boxed().toList(), shape.partitions())
                .flatMap(
                    partition -> {
                      pids.add(ProcessHandle.current().pid());
                      return rows(shape, partition, drifts);
                    }),
            new StructType().add("label", "double").add("features", SQLDataTypes.VectorType()));
  }

  Dataset<Row> frame() {
    return frame;
  }

  /** A process id for each time that a partition was computed. */
  List<Long> readers() {
    return readers.value();
  }

  private static Iterator<Row> rows(Shape shape, int partition, boolean drifts) {
    SplittableRandom random = new SplittableRandom(partition);
    double drift = drifts ? 1e-3 * TaskContext.get().taskAttemptId() : 0;
    return Stream.iterate(0, i -> i < shape.rowsPerPartition(), i -> i + 1)
        .map(i -> row(shape, random, i == 0 ? drift : 0))
        .iterator();
  }

  private static Row row(Shape shape, SplittableRandom random, double drift) {
    int stride = shape.features() / shape.nonZeros();
    int[] indices = new int[shape.nonZeros()];
    double[] values = new double[shape.nonZeros()];
    double logOdds = 0.3;
    for (int j = 0; j < values.length; j++) {
      indices[j] = j * stride + random.nextInt(stride);
      values[j] = random.nextDouble(-1, 1);
      logOdds += values[j] * (indices[j] % 5 - 2) / Math.sqrt(values.length);
    }
    values[0] += drift;
    Vector features =
        stride == 1 ? Vectors.dense(values) : Vectors.sparse(shape.features(), indices, values);
    return RowFactory.create(
        random.nextDouble() < 1 / (1 + Math.exp(-logOdds)) ? 1.0 : 0.0, features);
  }
}
