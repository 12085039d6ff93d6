package tensorlogit.input.table;

import static org.apache.spark.sql.functions.col;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function0;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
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
import tensorlogit.input.cells.Cells;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.Place;
import tensorlogit.input.cells.Words;
import tensorlogit.input.text.MalformedText;

/** A table in Parquet files, through Spark's reader. */
final class ParquetTable extends Table {

  private final boolean single;
  private final StructType schema;

  /** The files' columns, then each row's file and its position there. */
  private final Dataset<Row> placed;

  private record Scan<F extends Findings<F>>(F findings, Occurrences fault)
      implements Serializable {
    Scan<F> merge(Scan<F> other) {
      findings.merge(other.findings);
      fault.merge(other.fault);
      return this;
    }
  }

  ParquetTable(SparkSession spark, String typed, List<FileStatus> roots) {
    super(typed, "Parquet");
    this.single = roots.size() == 1 && roots.get(0).isFile();
    String[] paths =
        roots.stream().map(root -> FilePaths.literal(root.getPath())).toArray(String[]::new);
    Dataset<Row> frame;
    try {
      // Without merging, Spark would take one file's columns and silently drop the others'.
      frame = spark.read().option("mergeSchema", !single).parquet(paths);
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      throw unreadable(e);
    }
    this.schema = frame.schema();
    if (schema.size() == 0 || schema.size() > InputLimits.COLUMNS) {
      throw new InputException(
          "%s has %s columns; the limit is 1 to %s."
              .formatted(typed, schema.size(), InputLimits.COLUMNS));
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
  public <F extends Findings<F>> F scan(Function0<F> empty) {
    Scan<F> scan;
    try {
      scan =
          rows()
              .mapPartitions(
                  rows -> {
                    Scan<F> all = new Scan<>(empty.call(), new Occurrences());
                    while (rows.hasNext() && !all.fault().any()) {
                      Cells row = rows.next();
                      try {
                        all.findings().add(row);
                      } catch (MalformedText e) {
                        all.fault().add(row.place(), String.valueOf(e.getMessage()));
                      }
                    }
                    return List.of(all).iterator();
                  })
              .treeAggregate(new Scan<>(empty.call(), new Occurrences()), Scan::merge, Scan::merge);
    } catch (Exception e) {
      throw unreadable(e);
    }
    if (scan.fault().any()) {
      throw new InputException(scan.fault().where(this) + ": " + scan.fault().text());
    }
    return scan.findings();
  }

  private InputException unreadable(Exception failure) {
    return new InputException(
        "Cannot read " + name() + " as Parquet: " + Words.rootCause(failure), failure);
  }

  @Override
  public JavaRDD<Cells> rows() {
    return rows(placed);
  }

  private JavaRDD<Cells> rows(Dataset<Row> frame) {
    List<CellType> types = columns.stream().map(Column::type).toList();
    return frame.javaRDD().map(row -> cells(row, types));
  }

  @Override
  public JavaRDD<Cells> orderedRows() {
    // Spark reads the largest files first.
    return rows(single ? placed : placed.orderBy("tensorlogit_file", "tensorlogit_row"));
  }

  @Override
  public StructType schema() {
    return schema;
  }

  private static Cells cells(Row row, List<CellType> types) {
    int width = types.size();
    @Nullable Object[] values = new Object[width];
    @Nullable Object[] original = new Object[width];
    for (int i = 0; i < width; i++) {
      original[i] = row.get(i);
      values[i] = row.isNullAt(i) ? null : cell(row, i, types.get(i));
    }
    return new Cells(
        new Place(row.getString(width), 0, row.getLong(width + 1) + 1), values, original);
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
    return (single ? name() : place.file().replaceFirst("^file:(//)?", ""))
        + ", row "
        + place.line();
  }
}
