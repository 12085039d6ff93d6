package tensorlogit.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.block.RowDetails;
import tensorlogit.kernel.dense.Kernel;

/** A small data set in memory, which can become blocks or a DataFrame. */
public record Rows(List<Example> examples) {

  public record Example(double label, double weight, Vector features) {}

  public static final StructType SCHEMA =
      new StructType()
          .add("label", "double")
          .add("weight", "double")
          .add("features", SQLDataTypes.VectorType());

  /** Each array is a label and then the features. */
  public static Rows of(double[]... rows) {
    return new Rows(
        Arrays.stream(rows)
            .map(
                row ->
                    new Example(row[0], 1, Vectors.dense(Arrays.copyOfRange(row, 1, row.length))))
            .toList());
  }

  /** Labels are drawn from a softmax model. Each value is zero with the chance {@code zeros}. */
  public static Rows random(Random random, int rows, int features, int classes, double zeros) {
    double[][] truth = new double[classes][];
    Arrays.setAll(
        truth, k -> random.doubles(features, -2, 2).map(b -> b / Math.sqrt(features)).toArray());
    List<Example> examples = new ArrayList<>();
    for (int i = 0; i < rows; i++) {
      double[] x = new double[features];
      Arrays.setAll(x, j -> random.nextDouble() < zeros ? 0 : random.nextGaussian() + j % 3);
      Vector vector = zeros > 0 ? Vectors.dense(x).toSparse() : Vectors.dense(x);
      int label = 0;
      double highest = Double.NEGATIVE_INFINITY;
      for (int k = 0; k < classes; k++) {
        double noisy =
            vector.dot(Vectors.dense(truth[k])) / 2 - Math.log(-Math.log(random.nextDouble()));
        label = noisy > highest ? k : label;
        highest = Math.max(highest, noisy);
      }
      examples.add(new Example(label, 1, vector));
    }
    return new Rows(examples);
  }

  /** A well-formed LIBSVM file, or a CSV file of numbers with the label last. Labels are kept. */
  public static Rows read(Path file) {
    try {
      List<String> lines =
          Files.readAllLines(file).stream().filter(line -> !line.isBlank()).toList();
      return lines.get(0).contains(",") ? csv(lines) : libsvm(lines);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Rows csv(List<String> lines) {
    List<Example> examples = new ArrayList<>();
    for (String line : lines) {
      double[] row = Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray();
      examples.add(
          new Example(row[row.length - 1], 1, Vectors.dense(Arrays.copyOf(row, row.length - 1))));
    }
    return new Rows(examples);
  }

  private static Rows libsvm(List<String> lines) {
    List<double[]> numbers =
        lines.stream()
            .map(
                line ->
                    Arrays.stream(line.trim().split("[ :]+"))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
            .toList();
    int size =
        (int) numbers.stream().mapToDouble(n -> n.length > 1 ? n[n.length - 2] : 0).max().orElse(0);
    List<Example> examples = new ArrayList<>();
    for (double[] n : numbers) {
      int[] indexes = IntStream.range(0, n.length / 2).map(e -> (int) n[2 * e + 1] - 1).toArray();
      double[] values = IntStream.range(0, n.length / 2).mapToDouble(e -> n[2 * e + 2]).toArray();
      examples.add(new Example(n[0], 1, Vectors.sparse(size, indexes, values)));
    }
    return new Rows(examples);
  }

  public int size() {
    return examples.size();
  }

  public int features() {
    return examples.get(0).features().size();
  }

  public Rows map(UnaryOperator<Example> change) {
    return new Rows(examples.stream().map(change).toList());
  }

  public Rows mapLabels(DoubleUnaryOperator change) {
    return map(e -> new Example(change.applyAsDouble(e.label()), e.weight(), e.features()));
  }

  public Rows mapVectors(UnaryOperator<Vector> change) {
    return map(e -> new Example(e.label(), e.weight(), change.apply(e.features())));
  }

  public Rows mapFeatures(UnaryOperator<double[]> change) {
    return mapVectors(x -> Vectors.dense(change.apply(x.toArray().clone())));
  }

  /** With one more feature, last. */
  public Rows withFeature(ToDoubleFunction<Example> feature) {
    return map(
        e -> {
          double[] x = Arrays.copyOf(e.features().toArray(), e.features().size() + 1);
          x[x.length - 1] = feature.applyAsDouble(e);
          return new Example(e.label(), e.weight(), Vectors.dense(x));
        });
  }

  /** With these weights, repeated as often as needed. */
  public Rows weighted(double... weights) {
    return new Rows(
        IntStream.range(0, size())
            .mapToObj(
                i ->
                    new Example(
                        examples.get(i).label(),
                        weights[i % weights.length],
                        examples.get(i).features()))
            .toList());
  }

  public Rows plus(Rows others) {
    List<Example> all = new ArrayList<>(examples);
    all.addAll(others.examples);
    return new Rows(all);
  }

  /** The sorted label values become the classes 0, 1 and so on. */
  public Rows indexed() {
    double[] values = examples.stream().mapToDouble(Example::label).distinct().sorted().toArray();
    return mapLabels(label -> Arrays.binarySearch(values, label));
  }

  public int classes() {
    return 1 + (int) examples.stream().mapToDouble(Example::label).max().orElse(0);
  }

  public List<Block> blocks(Kernel kernel, long blockBytes) {
    List<Block> blocks = new ArrayList<>();
    BlockPacker packer = new BlockPacker(blockBytes, kernel, blocks::add);
    for (Example e : examples) {
      if (e.features() instanceof SparseVector x) {
        packer.add(e.label(), e.weight(), x.size(), x.indices(), x.values(), x.values().length);
      } else {
        packer.add(
            e.label(),
            e.weight(),
            e.features().size(),
            null,
            e.features().toArray(),
            e.features().size());
      }
    }
    packer.finish();
    return blocks;
  }

  public List<Block> blocksWithLastAsOffset() {
    List<Block> blocks = new ArrayList<>();
    BlockPacker packer = new BlockPacker(BlockPacker.DEFAULT_BLOCK_BYTES, Kernel.AUTO, blocks::add);
    for (Example e : examples) {
      double[] x = e.features().toArray();
      int last = x.length - 1;
      packer.add(e.label(), e.weight(), new RowDetails(x[last], 0, 0, 0), last, null, x, last);
    }
    packer.finish();
    return blocks;
  }

  /** With the columns of {@link #SCHEMA}. */
  public Dataset<Row> frame(int partitions) {
    SparkSession spark = LocalSpark.session();
    List<Row> rows =
        examples.stream().map(e -> RowFactory.create(e.label(), e.weight(), e.features())).toList();
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(rows, partitions),
        SCHEMA);
  }
}
