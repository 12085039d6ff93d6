package tensorlogit.experiments;

import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.feature.LabeledPoint;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import tensorlogit.linalg.Vec;

/**
 * Seeded rows with the labels 0 and 1. A row depends only on the seed and its own number, so the
 * data are the same however they are partitioned, and more rows extend fewer.
 */
public final class SyntheticData implements Serializable {
  private static final long serialVersionUID = 1;

  /** The margins' standard deviation, at which the best model is right about 78% of the time. */
  private static final double MARGIN_SPREAD = 2;

  private static final int MAX_FEATURES = 10_000_000;

  private enum Kind {
    PAPER,
    DENSE,
    SPARSE
  }

  private final Kind kind;

  /** The neighbours' correlation if dense, the share of non-zeros if sparse. */
  private final double shape;

  private final long rowSeed;
  private final double[] truth;

  private SyntheticData(Kind kind, int features, double shape, long seed) {
    if (features < 1 || features > MAX_FEATURES) {
      throw new IllegalArgumentException(
          "The number of features must be from 1 to %s, but is %s."
              .formatted(MAX_FEATURES, features));
    }
    this.kind = kind;
    this.shape = shape;
    SplittableRandom random = new SplittableRandom(seed);
    rowSeed = random.nextLong();
    double[] direction = random.doubles(features, -1, 1).toArray();
    truth =
        kind == Kind.PAPER
            ? direction
            : Vec.times(MARGIN_SPREAD / Math.sqrt(marginVariance(direction)), direction);
  }

  /** The paper's kind: uniform on [-1, 1], labelled by a margin's sign, and so separable. */
  public static SyntheticData paper(int features, long seed) {
    return new SyntheticData(Kind.PAPER, features, 0, seed);
  }

  /** Standard normal features, each correlated with the next, labelled by a logistic model. */
  public static SyntheticData dense(int features, double correlation, long seed) {
    if (!(Math.abs(correlation) < 1)) {
      throw new IllegalArgumentException(
          "The correlation must lie strictly between -1 and 1, but is " + correlation + ".");
    }
    return new SyntheticData(Kind.DENSE, features, correlation, seed);
  }

  /** Features that are standard normal with probability {@code density}, and otherwise 0. */
  public static SyntheticData sparse(int features, double density, long seed) {
    if (!(density > 0 && density <= 1)) {
      throw new IllegalArgumentException(
          "The density must be above 0 and at most 1, but is " + density + ".");
    }
    return new SyntheticData(Kind.SPARSE, features, density, seed);
  }

  public int features() {
    return truth.length;
  }

  /** The coefficients behind the labels; there is no intercept. */
  public double[] truth() {
    return truth.clone();
  }

  public LabeledPoint row(long index) {
    SplittableRandom random =
        new SplittableRandom(new SplittableRandom(rowSeed + index).nextLong());
    Vector x =
        switch (kind) {
          case PAPER -> Vectors.dense(random.doubles(features(), -1, 1).toArray());
          case DENSE -> correlated(random);
          case SPARSE -> scattered(random);
        };
    double margin = x.dot(Vectors.dense(truth));
    boolean positive =
        kind == Kind.PAPER ? margin > 0 : random.nextDouble() < 1 / (1 + Math.exp(-margin));
    return new LabeledPoint(positive ? 1 : 0, x);
  }

  /** The first {@code rows} rows, made on the executors. */
  public JavaRDD<LabeledPoint> points(SparkSession spark, long rows, int partitions) {
    if (rows < 1 || partitions < 1) {
      throw new IllegalArgumentException(
          "The numbers of rows and partitions must be positive, but are %s and %s."
              .formatted(rows, partitions));
    }
    return spark.range(0, rows, 1, partitions).javaRDD().map(this::row);
  }

  /** The same rows in the columns {@code label} and {@code features}. */
  public Dataset<Row> frame(SparkSession spark, long rows, int partitions) {
    StructType schema =
        new StructType()
            .add("label", DataTypes.DoubleType, false)
            .add("features", SQLDataTypes.VectorType(), false);
    return spark.createDataFrame(
        points(spark, rows, partitions)
            .map(point -> RowFactory.create(point.label(), point.features())),
        schema);
  }

  private Vector correlated(SplittableRandom random) {
    double fresh = Math.sqrt(1 - shape * shape);
    double[] x = new double[features()];
    x[0] = random.nextGaussian();
    for (int j = 1; j < x.length; j++) {
      x[j] = shape * x[j - 1] + fresh * random.nextGaussian();
    }
    return Vectors.dense(x);
  }

  /** The runs of zeros are geometric, so the work is in proportion to the non-zeros. */
  private Vector scattered(SplittableRandom random) {
    IntStream.Builder chosen = IntStream.builder();
    for (double j = zeros(random); j < features(); j += 1 + zeros(random)) {
      chosen.add((int) j);
    }
    int[] indices = chosen.build().toArray();
    double[] values = new double[indices.length];
    Arrays.setAll(values, j -> random.nextGaussian());
    return Vectors.sparse(features(), indices, values);
  }

  private double zeros(SplittableRandom random) {
    return Math.floor(Math.log1p(-random.nextDouble()) / Math.log1p(-shape));
  }

  private double marginVariance(double[] coefficients) {
    if (kind == Kind.SPARSE) {
      return shape * Vec.dot(coefficients, coefficients);
    }
    double variance = 0;
    double covarianceWithEarlier = 0;
    for (double b : coefficients) {
      variance += b * (b + 2 * covarianceWithEarlier);
      covarianceWithEarlier = shape * (covarianceWithEarlier + b);
    }
    return variance;
  }
}
