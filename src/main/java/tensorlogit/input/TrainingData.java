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
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.ColumnChoice;
import tensorlogit.input.columns.ColumnPlanner;
import tensorlogit.input.columns.ColumnPlanner.Use;
import tensorlogit.input.columns.ColumnProfile;
import tensorlogit.input.columns.ColumnRoles;
import tensorlogit.input.columns.Levels;
import tensorlogit.input.columns.MissingValues;
import tensorlogit.input.encoding.Encoding;
import tensorlogit.input.encoding.Labels;
import tensorlogit.input.encoding.RowEncoder;
import tensorlogit.input.encoding.RowEncoder.Source;
import tensorlogit.input.encoding.Term;
import tensorlogit.input.table.Table;
import tensorlogit.input.table.TableOpener;
import tensorlogit.input.text.Expected;
import tensorlogit.input.text.ReadOptions;

/** A user's files, checked and understood, as the labelled rows that an estimator takes. */
public final class TrainingData extends EncodedData {
  public static final String WEIGHT = "weight";

  /** The estimator adds this to the position of a feature that has no name. */
  private static final String FIRST_INDEX = "tensorlogit.firstFeatureIndex";

  private final SparkSession spark;

  private final Encoding encoding;
  private final RowEncoder encoder;

  /**
   * Scans the files, usually once.
   *
   * @throws InputException if they cannot be read without guessing
   */
  public static TrainingData read(
      SparkSession spark, String path, ReadOptions options, ColumnChoice choice) {
    return new TrainingData(
        spark,
        TableOpener.open(spark, path, options, new Expected(choice.names(), false)),
        options,
        choice);
  }

  private TrainingData(SparkSession spark, Table table, ReadOptions options, ColumnChoice choice) {
    super(table, choice.missing());
    this.spark = spark;
    ColumnRoles roles = ColumnRoles.of(table, choice);
    warnings.addAll(roles.warnings());
    ColumnPlanner.Outcome plan = new ColumnPlanner(table, roles, choice, options, warnings).plan();
    warnings.addAll(0, table.warnings());
    warnings.addAll(plan.marks().warnings());
    applyMissingPolicy(plan);

    ColumnProfile labelColumn = plan.label().column();
    Levels labelValues = levels(labelColumn);
    Labels labels =
        Labels.of(
            labelColumn,
            labelValues,
            choice.positive(),
            roles.categorical().contains(roles.label()));
    List<Term> terms = new ArrayList<>();
    List<Source> sources = new ArrayList<>();
    for (Use use : plan.features()) {
      Term term = term(use, options);
      if (term.width() == 0) {
        warnings.add(
            "Column %s is left out: it is the same in every row that is used."
                .formatted(Words.quote(term.column())));
        continue;
      }
      terms.add(term);
      int base =
          term instanceof Term.Block block && block.indexBase() != null ? block.indexBase() : 0;
      sources.add(new Source(use.column().index(), use.column().decimal(), base, Map.of()));
    }
    this.encoding =
        new Encoding(
            labels,
            plan.weight().map(use -> use.column().name()).orElse(null),
            terms,
            choice.missing(),
            choice.missingWords(),
            plan.marks().usual(),
            table.columns().stream().map(Table.Column::name).toList(),
            table.hasHeader());
    if (terms.isEmpty()) {
      throw new InputException(
          "%s, read as %s, has no column to use as a feature. %s"
              .formatted(table.name(), table.form(), String.join(" ", warnings))
              .strip());
    }
    InputLimits.requireRoom(encoding.width(), labels.classes().size());
    this.encoder =
        new RowEncoder(
            encoding,
            Source.of(labelColumn),
            plan.weight().map(use -> Source.of(use.column())).orElse(null),
            sources);

    boolean commas = sources.stream().anyMatch(source -> source.decimal() == ',');
    description.add(
        "Read %s from %s: %s%s."
            .formatted(
                Words.count(plan.survey().rows(), "row"),
                table.name(),
                table.form(),
                commas ? ", with decimal commas" : ""));
    String labelName =
        table.isLibsvm() ? "" : " " + Words.quote(labels.column()) + roles.labelReason();
    description.add("Label" + labelName + ": " + labels.describe(labelValues) + ".");
    labels.describeRest(labelValues).ifPresent(description::add);
    if (encoding.weight() != null) {
      description.add("Weights: " + Words.quote(encoding.weight()) + ".");
    }
    description.addAll(encoding.describeTerms());
  }

  private void applyMissingPolicy(ColumnPlanner.Outcome plan) {
    MissingValues gaps = new MissingValues(table, policy);
    gaps.add(plan.label().column(), true);
    plan.weight().ifPresent(use -> gaps.add(use.column(), true));
    plan.features().forEach(use -> gaps.add(use.column(), false));
    gaps.dropped(plan.survey()).ifPresent(warnings::add);
    gaps.filled().ifPresent(warnings::add);
  }

  private Levels levels(ColumnProfile column) {
    if (column.survey().overflowed() || column.survey().distinct() > InputLimits.LEVELS) {
      throw new InputException(
          "Column %s of %s has more levels, or more text in them, than the limit of %s levels. Leave it out, or group its values."
              .formatted(Words.quote(column.name()), table.name(), InputLimits.LEVELS));
    }
    Levels levels = Levels.of(column);
    warnOfPair(column, levels.lookalikes(), "look alike, but count as different values.");
    warnOfPair(
        column,
        levels.merged(column),
        "count as one value, because they are equal as numbers. If they are different codes, put a letter before each.");
    if (levels.areDates()) {
      warnings.add(
          "Column %s holds dates, and each date counts as a level of its own. For a trend, turn them into numbers; or leave the column out with --ignore."
              .formatted(Words.quote(column.name())));
    }
    return levels;
  }

  private void warnOfPair(ColumnProfile column, List<String> pair, String what) {
    if (!pair.isEmpty()) {
      warnings.add(
          "In column %s, %s and %s %s"
              .formatted(
                  Words.quote(column.name()),
                  Words.quote(pair.get(0)),
                  Words.quote(pair.get(1)),
                  what));
    }
  }

  private Term term(Use use, ReadOptions options) {
    ColumnProfile column = use.column();
    int size = column.survey().longestVector;
    if (column.type() == Table.CellType.PAIRS) {
      int base = column.indexBase(options.indexBase());
      return new Term.Block(column.name(), Math.max(0, size - base), base, List.of());
    }
    if (column.type() == Table.CellType.VECTOR) {
      List<String> names = table.columns().get(column.index()).parts();
      return new Term.Block(column.name(), size, null, names.size() == size ? names : List.of());
    }
    return use.numeric()
        ? new Term.Numeric(column.name(), column.numbers().mean())
        : Term.Category.of(column.name(), levels(column));
  }

  /**
   * The columns label, features and, if {@link #weighted()}, weight, with the names of classes and
   * features in their metadata. It is not cached: each action on it scans the files once.
   */
  public Dataset<Row> frame() {
    Metadata classes =
        NominalAttribute.defaultAttr()
            .withName("label")
            .withValues(classes().toArray(String[]::new))
            .toMetadata();
    StructType schema =
        new StructType()
            .add("label", DataTypes.DoubleType, false, classes)
            .add("features", SQLDataTypes.VectorType(), false, featureMetadata())
            .add(WEIGHT, DataTypes.DoubleType, false);
    JavaRDD<Row> rows =
        rows().map(row -> RowFactory.create((double) row.label(), row.features(), row.weight()));
    Dataset<Row> frame = spark.createDataFrame(rows, schema);
    return weighted() ? frame : frame.drop(WEIGHT);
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
        featureNames().stream()
            .map(name -> NumericAttribute.defaultAttr().withName(name))
            .toArray(Attribute[]::new);
    return new AttributeGroup("features", attributes).toMetadata(categories());
  }

  /** Lets the estimator name a baseline level, which has no feature of its own. */
  private Metadata categories() {
    List<Metadata> all = new ArrayList<>();
    long first = 0;
    for (Term term : encoding.terms()) {
      if (term instanceof Term.Category category) {
        all.add(
            new MetadataBuilder()
                .putLong("first", first)
                .putLong("width", term.width())
                .putString("baseline", term.column() + "=" + category.names().get(0))
                .build());
      }
      first += term.width();
    }
    return new MetadataBuilder()
        .putMetadataArray("tensorlogit.categories", all.toArray(Metadata[]::new))
        .build();
  }

  /** In the model's order, and unique. */
  public List<String> featureNames() {
    return encoding.featureNames();
  }

  /** The label column's name in the files. */
  public String label() {
    return encoding.label().column();
  }

  /** The label's values, in class order. */
  public List<String> classes() {
    return encoding.label().classes();
  }

  public boolean weighted() {
    return encoding.weight() != null;
  }

  @Override
  RowEncoder encoder() {
    return encoder;
  }

  public Encoding encoding() {
    return encoding;
  }
}
