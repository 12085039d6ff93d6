package tensorlogit.platform;

import java.io.IOException;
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

  interface Hook extends Serializable {
    void run() throws IOException;
  }

  private final CollectionAccumulator<Long> readers;
  private final Dataset<Row> frame;

  TrackedRows(SparkSession spark, Shape shape) {
    this(spark, shape, false, () -> {});
  }

  /**
   * @param drifts whether each computation of a partition changes the last bits of its features
   * @param atStart runs in the task, before each partition
   */
  TrackedRows(SparkSession spark, Shape shape, boolean drifts, Hook atStart) {
    CollectionAccumulator<Long> pids = spark.sparkContext().collectionAccumulator();
    readers = pids;
    frame =
        spark.createDataFrame(
            JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(
                    IntStream.range(0, shape.partitions()).boxed().toList(), shape.partitions())
                .flatMap(
                    partition -> {
                      atStart.run();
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
    double drift = drifts ? 0x1p-52 * (TaskContext.get().taskAttemptId() % 1021) : 0;
    return Stream.iterate(0, i -> i < shape.rowsPerPartition(), i -> i + 1)
        .map(i -> row(shape, random, drift))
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
    values[0] *= 1 + drift;
    Vector features =
        stride == 1 ? Vectors.dense(values) : Vectors.sparse(shape.features(), indices, values);
    return RowFactory.create(
        random.nextDouble() < 1 / (1 + Math.exp(-logOdds)) ? 1.0 : 0.0, features);
  }
}
