package tensorlogit;

import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.ml.util.SchemaUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A binomial model whose margin includes each row's offset. {@link #transform} reads it from {@code
 * offsetCol}, and the methods that take only a vector refuse. It is saved under this class's name,
 * so that MLlib's own reader, which would leave the offset out, refuses too.
 */
public final class OffsetLogisticRegressionModel extends LogisticRegressionModel {
  private static final long serialVersionUID = 1;

  static final String OFFSET_DOC =
      "the column that is added to a binomial model's log-odds, with the coefficient 1";

  /** The folder, inside a saved one, that holds the coefficients as MLlib's model. */
  private static final String COEFFICIENTS = "data";

  /** Made on demand, because the constructor of MLlib's model already lists the params. */
  private @Nullable Param<String> offsetCol;

  /** Only for a Spark Connect server, which lists the models that it may load by making one. */
  public OffsetLogisticRegressionModel() {
    this(new LogisticRegressionModel("", Vectors.zeros(0), 0));
  }

  /** With the coefficients of a binomial model, but none of its params. */
  OffsetLogisticRegressionModel(LogisticRegressionModel plain) {
    super(
        plain.uid(), plain.coefficientMatrix(), plain.interceptVector(), plain.numClasses(), false);
  }

  public Param<String> offsetCol() {
    if (offsetCol == null) {
      offsetCol = new Param<>(this, "offsetCol", OFFSET_DOC);
    }
    return offsetCol;
  }

  public String getOffsetCol() {
    return getOrDefault(offsetCol());
  }

  public OffsetLogisticRegressionModel setOffsetCol(String value) {
    set(offsetCol(), value);
    return this;
  }

  /** MLlib's own model, which scores every row as if its offset were 0. */
  public LogisticRegressionModel withoutOffset() {
    return copyValues(
        new LogisticRegressionModel(
            uid(), coefficientMatrix(), interceptVector(), numClasses(), false),
        ParamMap.empty());
  }

  @Override
  public StructType transformSchema(StructType schema) {
    String why =
        "This model adds an offset to each row's log-odds, and reads it from the column '%s': supply that, with zeros to score without one."
            .formatted(getOffsetCol());
    try {
      SchemaUtils.checkNumericType(schema, getOffsetCol(), "");
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(why, e);
    }
    return super.transformSchema(schema);
  }

  /** MLlib's own scoring, of the whole margin as the one feature. */
  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    String margin = "margin_" + UUID.randomUUID().toString().replace('-', '_');
    Column whole =
        functions
            .udf(new WholeMargin(withoutOffset(), getOffsetCol()), SQLDataTypes.VectorType())
            .apply(functions.col(getFeaturesCol()), functions.col(getOffsetCol()).cast("double"));
    return copyValues(new LogisticRegressionModel(uid(), Vectors.dense(1), 0), ParamMap.empty())
        .setFeaturesCol(margin)
        .transform(dataset.withColumn(margin, whole))
        .drop(margin);
  }

  private record WholeMargin(LogisticRegressionModel plain, String column)
      implements UDF2<Vector, Double, Vector> {
    @Override
    public Vector call(Vector features, @Nullable Double offset) {
      if (offset == null || !Double.isFinite(offset)) {
        throw new IllegalArgumentException(
            "The offset column '%s' holds %s, so that row cannot be scored."
                .formatted(column, offset == null ? "a null" : offset));
      }
      return Vectors.dense(plain.predictRaw(features).apply(1) + offset);
    }
  }

  @Override
  public Vector predictRaw(Vector features) {
    throw needsOffset();
  }

  @Override
  public double predict(Vector features) {
    throw needsOffset();
  }

  private UnsupportedOperationException needsOffset() {
    return new UnsupportedOperationException(
        "This model needs each row's offset, which a vector does not hold: use transform, with the column '%s'."
            .formatted(getOffsetCol()));
  }

  @Override
  public OffsetLogisticRegressionModel copy(ParamMap extra) {
    OffsetLogisticRegressionModel copy = copyValues(new OffsetLogisticRegressionModel(this), extra);
    copy.setSummary(trainingSummary());
    copy.setParent(parent());
    return copy;
  }

  @Override
  public MLWriter write() {
    return new DefaultParamsWriter(this) {
      @Override
      public void saveImpl(String path) {
        super.saveImpl(path);
        withoutOffset()
            .write()
            .session(sparkSession())
            .saveImpl(new Path(path, COEFFICIENTS).toString());
      }
    };
  }

  public static MLReader<LogisticRegressionModel> read() {
    return new MLReader<>() {
      @Override
      public LogisticRegressionModel load(String path) {
        return MllibInternals.withSavedParams(
            path,
            sc(),
            OffsetLogisticRegressionModel.class,
            () ->
                new OffsetLogisticRegressionModel(
                    LogisticRegressionModel.read()
                        .session(sparkSession())
                        .load(new Path(path, COEFFICIENTS).toString())));
      }
    };
  }

  public static OffsetLogisticRegressionModel load(String path) {
    return (OffsetLogisticRegressionModel) read().load(path);
  }
}
