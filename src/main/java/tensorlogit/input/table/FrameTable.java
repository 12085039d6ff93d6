package tensorlogit.input.table;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.monotonically_increasing_id;
import static org.apache.spark.sql.functions.spark_partition_id;

import java.io.Serializable;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function0;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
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

/** A table that Spark reads: Parquet, ORC, a managed table or one of the catalog. */
public final class FrameTable extends Table {

  private static final String FILE = "tensorlogit_file";
  private static final String OFFSET = "tensorlogit_offset";
  private static final String ROW = "tensorlogit_row";

  /** Null if the rows come from no files of which we know. */
  private final @Nullable DataFiles data;

  private final StructType schema;

  /**
   * The files' columns, then each row's file, the byte at which its part begins, and a number that
   * rises by one.
   */
  private final Dataset<Row> placed;

  private record Scan<F extends Findings<F>>(F findings, Occurrences fault)
      implements Serializable {
    Scan<F> merge(Scan<F> other) {
      findings.merge(other.findings);
      fault.merge(other.fault);
      return this;
    }
  }

  /**
   * Reads Parquet or ORC. Spark is given the very files, because in a folder it overlooks some and
   * takes others.
   */
  static Table ofFiles(SparkSession spark, DataFiles data, boolean parquet) {
    String form = parquet ? "Parquet" : "ORC";
    List<String> partitions = data.partitionColumns();
    Map<Optional<Path>, List<String>> groups = new LinkedHashMap<>();
    data.files()
        .forEach(
            file ->
                groups
                    .computeIfAbsent(data.partitionBase(file), base -> new ArrayList<>())
                    .add(FilePaths.literal(file.getPath())));
    List<Dataset<Row>> frames = new ArrayList<>();
    Dataset<Row> all;
    try {
      groups.forEach(
          (base, paths) -> {
            // Without merging, Spark would take one file's columns and silently drop the others'.
            DataFrameReader reader =
                spark.read().format(form).option("mergeSchema", paths.size() > 1);
            base.ifPresent(path -> reader.option("basePath", path.toString()));
            Dataset<Row> frame = reader.load(paths.toArray(String[]::new));
            org.apache.spark.sql.Column metadata = frame.metadataColumn("_metadata");
            frames.add(
                frame.select(
                    col("*"),
                    metadata.getField("file_path").as(FILE),
                    (parquet ? lit(0L) : metadata.getField("file_block_start")).as(OFFSET),
                    (parquet ? metadata.getField("row_index") : monotonically_increasing_id())
                        .as(ROW)));
          });
      all = frames.stream().reduce((first, next) -> first.unionByName(next, true)).orElseThrow();
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      throw unreadable(spark, data.typed(), form, data, e);
    }
    Table table = new FrameTable(data.typed(), form, data, all);
    table.partitions.addAll(partitions);
    return table;
  }

  static Table of(String name, String form, Dataset<Row> frame) {
    Table table =
        new FrameTable(
            name,
            form,
            null,
            frame.select(
                col("*"),
                lit("").as(FILE),
                spark_partition_id().cast("long").as(OFFSET),
                monotonically_increasing_id().as(ROW)));
    String file = Arrays.stream(frame.inputFiles()).findFirst().orElse("");
    Arrays.stream(frame.columns())
        .filter(column -> file.contains("/" + column + "="))
        .forEach(table.partitions::add);
    return table;
  }

  static Dataset<Row> inCatalog(SparkSession spark, String name) {
    try {
      return spark.table(name);
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      throw new InputException(
          "Cannot read the table %s of the session's catalog: %s A Hive metastore needs spark-submit --conf spark.sql.catalogImplementation=hive."
              .formatted(name, Words.rootCause(e)),
          e);
    }
  }

  /** Where a table of the catalog keeps its files, as far as Spark knows. */
  public static String[] foldersOf(SparkSession spark, String name) {
    return Arrays.stream(inCatalog(spark, name).inputFiles())
        .map(file -> new Path(URI.create(file)).getParent().toString())
        .distinct()
        .toArray(String[]::new);
  }

  private FrameTable(String typed, String form, @Nullable DataFiles data, Dataset<Row> frame) {
    super(typed, form);
    this.data = data;
    Dataset<Row> own = frame.drop(FILE, OFFSET, ROW);
    this.schema = own.schema();
    // A union may have put a later file's columns after ours.
    Stream<String> names =
        Stream.concat(Arrays.stream(own.columns()), Stream.of(FILE, OFFSET, ROW));
    boolean inOrder = frame.columns()[frame.columns().length - 1].equals(ROW);
    this.placed =
        inOrder
            ? frame
            : frame.selectExpr(
                names.map(name -> "`" + name.replace("`", "``") + "`").toArray(String[]::new));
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
                    all.findings().finish();
                    return List.of(all).iterator();
                  })
              .treeAggregate(new Scan<>(empty.call(), new Occurrences()), Scan::merge, Scan::merge);
    } catch (Exception e) {
      throw unreadable(placed.sparkSession(), name(), form(), data, e);
    }
    if (scan.fault().any()) {
      throw new InputException(scan.fault().where(this) + ": " + scan.fault().text());
    }
    return scan.findings();
  }

  private static InputException unreadable(
      SparkSession spark, String name, String form, @Nullable DataFiles data, Exception failure) {
    String cause = Words.rootCause(failure);
    if (data != null) {
      FilePaths.refuseStaleChecksums(spark.sparkContext().hadoopConfiguration(), data.files());
    }
    return new InputException("Cannot read %s as %s: %s".formatted(name, form, cause), failure);
  }

  @Override
  public JavaRDD<Cells> rows() {
    return rows(placed);
  }

  private JavaRDD<Cells> rows(Dataset<Row> frame) {
    List<CellType> types = columns.stream().map(Column::type).toList();
    boolean numbered = form().equals("Parquet");
    return frame.javaRDD().mapPartitions(rows -> new CellsOfRows(rows, types, numbered));
  }

  @Override
  public JavaRDD<Cells> orderedRows() {
    // Spark reads the largest files first.
    return rows(data == null || data.single() ? placed : placed.orderBy(FILE, OFFSET, ROW));
  }

  @Override
  public StructType schema() {
    return schema;
  }

  @Override
  public String locate(Place place) {
    String part = data == null ? " of partition " : " of the part from byte ";
    return (data == null ? name() : data.display(place.file()))
        + ", row "
        + place.line()
        + (place.offset() == 0 ? "" : part + place.offset());
  }
}
