package tensorlogit.input;

import static org.apache.spark.sql.functions.col;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;

/** A table in Parquet files, through Spark's reader. */
final class ParquetTable implements Table {
  private final String typed;
  private final boolean single;
  private final StructType schema;
  private final List<Column> columns = new ArrayList<>();

  /** The files' columns, then each row's file and its position there. */
  private final Dataset<Row> placed;

  private record Scan(Survey survey, Sighting fault) implements Serializable {
    Scan merge(Scan other) {
      survey.merge(other.survey);
      fault.merge(other.fault);
      return this;
    }
  }

  ParquetTable(SparkSession spark, String typed, List<FileStatus> roots) {
    this.typed = typed;
    this.single = roots.size() == 1 && roots.get(0).isFile();
    String[] paths =
        roots.stream().map(root -> Storage.literal(root.getPath())).toArray(String[]::new);
    Dataset<Row> frame;
    try {
      // Without merging, Spark would take one file's columns and silently drop the others'.
      frame = spark.read().option("mergeSchema", !single).parquet(paths);
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      throw unreadable(e);
    }
    this.schema = frame.schema();
    if (schema.size() == 0 || schema.size() > Limits.COLUMNS) {
      throw new InputException(
          "%s has %s columns; the limit is 1 to %s."
              .formatted(typed, schema.size(), Limits.COLUMNS));
    }
    for (StructField field : schema.fields()) {
      // pandas stores an index without a name under this one.
      boolean named = !field.name().matches("__index_level_\\d+__");
      columns.add(
          new Column(Words.tidy(field.name()), named, typeOf(field.dataType()), parts(field)));
    }
    org.apache.spark.sql.Column metadata = frame.metadataColumn("_metadata");
    this.placed =
        frame.select(
            col("*"),
            metadata.getField("file_path").as("tensorlogit_file"),
            metadata.getField("row_index").as("tensorlogit_row"));
  }

  private static CellType typeOf(DataType type) {
    if (type instanceof NumericType) {
      return CellType.NUMBER;
    }
    if (type instanceof ArrayType array) {
      return array.elementType() instanceof NumericType ? CellType.VECTOR : CellType.UNSUPPORTED;
    }
    if (type instanceof UserDefinedType<?> custom) {
      return custom.userClass() == Vector.class
              || custom.userClass() == org.apache.spark.mllib.linalg.Vector.class
          ? CellType.VECTOR
          : CellType.UNSUPPORTED;
    }
    boolean nested =
        type instanceof StructType || type instanceof MapType || type instanceof BinaryType;
    return nested ? CellType.UNSUPPORTED : CellType.TEXT;
  }

  private static List<String> parts(StructField field) {
    if (!field.dataType().equals(SQLDataTypes.VectorType())) {
      return List.of();
    }
    scala.Option<Attribute[]> attributes = AttributeGroup.fromStructField(field).attributes();
    if (attributes.isEmpty()
        || Arrays.stream(attributes.get()).anyMatch(part -> part.name().isEmpty())) {
      return List.of();
    }
    return Arrays.stream(attributes.get()).map(part -> part.name().get()).toList();
  }

  @Override
  public Survey survey(Survey.Plan plan) {
    Scan scan;
    try {
      scan =
          rows()
              .mapPartitions(
                  rows -> {
                    Scan all = new Scan(new Survey(plan), new Sighting());
                    while (rows.hasNext() && !all.fault().any()) {
                      Cells row = rows.next();
                      try {
                        all.survey().add(row);
                      } catch (MalformedText e) {
                        all.fault().add(row.place(), String.valueOf(e.getMessage()));
                      }
                    }
                    return List.of(all).iterator();
                  })
              .treeAggregate(new Scan(new Survey(plan), new Sighting()), Scan::merge, Scan::merge);
    } catch (Exception e) {
      throw unreadable(e);
    }
    if (scan.fault().any()) {
      throw new InputException(scan.fault().where(this) + ": " + scan.fault().text());
    }
    return scan.survey();
  }

  private InputException unreadable(Exception failure) {
    return new InputException(
        "Cannot read " + typed + " as Parquet: " + Words.rootCause(failure), failure);
  }

  @Override
  public JavaRDD<Cells> rows() {
    List<CellType> types = columns.stream().map(Column::type).toList();
    return placed.javaRDD().map(row -> cells(row, types));
  }

  /** The rows with their own types, and two more fields, in the order of the files. */
  JavaRDD<Row> originalRows() {
    // Spark reads the largest files first.
    return (single ? placed : placed.orderBy("tensorlogit_file", "tensorlogit_row")).javaRDD();
  }

  StructType schema() {
    return schema;
  }

  static Cells cells(Row row, List<CellType> types) {
    int width = types.size();
    @Nullable Object[] values = new Object[width];
    for (int i = 0; i < width; i++) {
      values[i] = row.isNullAt(i) ? null : cell(row, i, types.get(i));
    }
    return new Cells(new Place(row.getString(width), 0, row.getLong(width + 1) + 1), values);
  }

  private static Object cell(Row row, int index, CellType type) {
    Object value = row.get(index);
    if (value instanceof org.apache.spark.mllib.linalg.Vector old) {
      return old.asML();
    }
    if (type == CellType.NUMBER || value instanceof Vector) {
      return value;
    }
    if (type == CellType.VECTOR) {
      List<@Nullable Number> numbers = row.getList(index);
      return new DenseVector(
          numbers.stream().mapToDouble(x -> x == null ? Double.NaN : x.doubleValue()).toArray());
    }
    return value instanceof byte[] bytes
        ? HexFormat.of().formatHex(bytes)
        : Words.tidy(value.toString());
  }

  @Override
  public String locate(Place place) {
    return (single ? typed : place.file().replaceFirst("^file:(//)?", ""))
        + ", row "
        + place.line();
  }

  @Override
  public String name() {
    return typed;
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public String form() {
    return "Parquet";
  }

  @Override
  public List<String> warnings() {
    return List.of();
  }
}
