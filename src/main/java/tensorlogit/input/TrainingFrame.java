package tensorlogit.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.columns.SideColumn;
import tensorlogit.input.encoding.EncodedRow;
import tensorlogit.input.encoding.Encoding;
import tensorlogit.input.encoding.RowValues;
import tensorlogit.input.encoding.Term;
import tensorlogit.input.table.RowFrames;

/**
 * Encoded rows as an estimator takes them: the columns label and features, then one for each {@link
 * SideColumn} in use, with the names of classes, features and columns in their metadata.
 *
 * @param sides the user's name for each
 */
public record TrainingFrame(Encoding encoding, Map<SideColumn, String> sides) {
  /** The estimator adds this to the position of a feature that has no name. */
  private static final String FIRST_INDEX = "tensorlogit.firstFeatureIndex";

  Dataset<Row> of(SparkSession spark, JavaRDD<EncodedRow> rows) {
    Metadata classes =
        encoding.hasNumericLabel()
            ? Metadata.empty()
            : NominalAttribute.defaultAttr()
                .withName("label")
                .withValues(encoding.label().classes().toArray(String[]::new))
                .toMetadata();
    StructType schema =
        new StructType()
            .add("label", DataTypes.DoubleType, false, classes)
            .add("features", SQLDataTypes.VectorType(), false, featureMetadata());
    SideColumn[] used = sides.keySet().toArray(SideColumn[]::new);
    for (SideColumn side : used) {
      schema =
          schema.add(
              side.word(),
              side == SideColumn.CLUSTER ? DataTypes.StringType : DataTypes.DoubleType,
              false,
              new MetadataBuilder().putString("tensorlogit.name", sides.get(side)).build());
    }
    return RowFrames.of(spark, rows.map(row -> row(row, used)), schema);
  }

  private static Row row(EncodedRow row, SideColumn[] used) {
    RowValues values = row.values();
    @Nullable Object[] cells = new Object[2 + used.length];
    cells[0] = values.label();
    cells[1] = row.features();
    for (int i = 0; i < used.length; i++) {
      cells[2 + i] =
          switch (used[i]) {
            case WEIGHT -> values.weight();
            case OFFSET -> values.offset();
            case TRIALS -> values.trials();
            case CLUSTER -> values.cluster();
          };
    }
    return RowFactory.create(cells);
  }

  /** Some rows of such a frame, as they were before it, but for their clusters. */
  public static JavaRDD<EncodedRow> rows(Dataset<Row> frame) {
    List<String> names = List.of(frame.columns());
    int weight = names.indexOf(SideColumn.WEIGHT.word());
    int offset = names.indexOf(SideColumn.OFFSET.word());
    int trials = names.indexOf(SideColumn.TRIALS.word());
    return frame
        .javaRDD()
        .map(
            row ->
                new EncodedRow(
                    row.getAs(1),
                    new RowValues(
                        row.getDouble(0),
                        weight < 0 ? 1 : row.getDouble(weight),
                        offset < 0 ? 0 : row.getDouble(offset),
                        trials < 0 ? 1 : row.getDouble(trials),
                        ""),
                    List.of(),
                    List.of()));
  }

  private Metadata featureMetadata() {
    // A name for each of a million hashed features would travel with every task.
    if (encoding.terms().size() == 1
        && encoding.terms().get(0) instanceof Term.Block block
        && block.names().isEmpty()) {
      Metadata first =
          new MetadataBuilder()
              .putLong(FIRST_INDEX, block.indexBase() == null ? 0 : block.indexBase())
              .build();
      return new AttributeGroup("features", block.width()).toMetadata(first);
    }
    Attribute[] attributes =
        encoding.featureNames().stream()
            .map(name -> NumericAttribute.defaultAttr().withName(name))
            .toArray(Attribute[]::new);
    return new AttributeGroup("features", attributes).toMetadata(categories());
  }

  /**
   * Lets the estimator test a category as a whole, and name its baseline level, which has no
   * feature of its own.
   */
  private Metadata categories() {
    List<Metadata> all = new ArrayList<>();
    long first = 0;
    for (Term term : encoding.terms()) {
      if (term instanceof Term.Category category) {
        MetadataBuilder one =
            new MetadataBuilder()
                .putString("column", term.column())
                .putLong("first", first)
                .putLong("width", term.width());
        all.add(
            (category.allLevels()
                    ? one
                    : one.putString("baseline", term.column() + "=" + category.names().get(0)))
                .build());
      }
      first += term.width();
    }
    return new MetadataBuilder()
        .putMetadataArray("tensorlogit.categories", all.toArray(Metadata[]::new))
        .build();
  }
}
