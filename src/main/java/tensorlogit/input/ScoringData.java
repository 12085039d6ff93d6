package tensorlogit.input;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.ColumnChoice.Missing;
import tensorlogit.input.Levels.Level;
import tensorlogit.input.RowEncoder.Source;
import tensorlogit.input.Survey.Role;
import tensorlogit.input.Survey.Watch;
import tensorlogit.input.Table.CellType;

/** New files, checked and read as a saved model's training data was. */
public final class ScoringData {
  /**
   * A row for a prediction.
   *
   * @param original its cells, as {@link #schema()} describes them
   */
  public record Line(List<@Nullable Object> original, EncodedRow encoded) {}

  private final Table table;
  private final Encoding encoding;
  private final Missing policy;
  private final List<String> description = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final RowEncoder encoder;
  private final long size;

  /** Reads the features of every row; a label column is neither needed nor checked. */
  public static ScoringData unlabelled(
      SparkSession spark, String path, ReadOptions options, SavedModel model) {
    return new ScoringData(
        open(spark, path, options, model), options, model.encoding(), Missing.IMPUTE, false);
  }

  /**
   * Reads features, labels and weights. A null policy is the one that the model was trained with.
   */
  public static ScoringData labelled(
      SparkSession spark,
      String path,
      ReadOptions options,
      SavedModel model,
      @Nullable Missing policy) {
    Encoding encoding = model.encoding();
    return new ScoringData(
        open(spark, path, options, model),
        options,
        encoding,
        policy == null ? encoding.missing() : policy,
        true);
  }

  private static Table open(
      SparkSession spark, String path, ReadOptions options, SavedModel model) {
    return Tables.open(spark, path, options, model.encoding().columns());
  }

  private ScoringData(
      Table table, ReadOptions options, Encoding encoding, Missing policy, boolean labelled) {
    this.table = table;
    this.encoding = encoding;
    this.policy = policy;
    ColumnMatcher matcher = new ColumnMatcher(table, encoding);
    int terms = encoding.terms().size();
    Survey survey =
        table.survey(
            new Survey.Plan(watches(matcher, labelled), new MissingWords(encoding.missingWords())));
    if (labelled || survey.rows() == 0) {
      survey.requireData(table);
    }
    DecimalMarks marks = new DecimalMarks(table, survey, options.decimal(), encoding.decimal());
    Gaps gaps = new Gaps(table, policy);
    List<Source> sources = new ArrayList<>();
    for (int i = 0; i < terms; i++) {
      sources.add(bind(encoding.terms().get(i), marks.profile(i), marks, options));
      gaps.add(marks.profile(i), false);
    }
    Source label = null;
    Source weight = null;
    if (labelled) {
      requireKnownLabels(marks.profile(terms));
      gaps.add(marks.profile(terms), true);
      label = Source.of(marks.profile(terms));
    }
    if (survey.watches().size() > terms + 1) {
      marks.profile(terms + 1).requireWeights();
      marks.check(marks.profile(terms + 1));
      gaps.add(marks.profile(terms + 1), true);
      weight = Source.of(marks.profile(terms + 1));
    }
    warnings.addAll(0, table.warnings());
    warnings.addAll(marks.warnings());
    gaps.dropped(survey).ifPresent(warnings::add);
    gaps.filled().ifPresent(warnings::add);
    this.encoder = new RowEncoder(encoding, label, weight, sources);
    this.size = survey.rows();
    description.add(
        "Read %s from %s: %s.".formatted(Words.count(size, "row"), table.name(), table.form()));
    if (matcher.byPosition()) {
      description.add(
          "Columns are matched with the training data's by position, for want of a header.");
    }
  }

  /** The terms in order, then the label, then the weight. */
  private List<Watch> watches(ColumnMatcher matcher, boolean labelled) {
    List<Watch> watches = new ArrayList<>();
    for (Term term : encoding.terms()) {
      Role role = term instanceof Term.Category ? Role.CATEGORY : Role.NUMBER;
      watches.add(
          new Watch(
              matcher.require(term.column(), "the model"),
              term.column(),
              role,
              policy != Missing.IMPUTE));
    }
    if (!labelled) {
      return watches;
    }
    Labels labels = encoding.label();
    int label = matcher.require(labels.column(), "the label");
    Roles.requireSingleValues(table, label, "the label");
    watches.add(
        new Watch(
            label,
            labels.column(),
            labels.match() == Levels.Match.NUMBER ? Role.NUMERIC_LABEL : Role.LABEL,
            true));
    String weight = encoding.weight();
    if (weight != null) {
      OptionalInt column = matcher.find(weight);
      if (column.isPresent()) {
        Roles.requireSingleValues(table, column.getAsInt(), "the weight");
        watches.add(new Watch(column.getAsInt(), weight, Role.NUMBER, true));
      } else {
        warnings.add(
            "There is no weight column "
                + Words.quote(weight)
                + " here, so every row counts once.");
      }
    }
    return watches;
  }

  /** Checks that a column suits its term. */
  private Source bind(Term term, ColumnProfile column, DecimalMarks marks, ReadOptions options) {
    if (column.type() == CellType.UNSUPPORTED
        || column.isVector() != (term instanceof Term.Block)) {
      throw new InputException(
          "Column %s of %s must hold %s, as it did in the training data."
              .formatted(
                  Words.quote(column.name()),
                  table.name(),
                  term instanceof Term.Block ? "vectors" : "single values"));
    }
    if (term instanceof Term.Block block) {
      return new Source(column.index(), '.', checkWidth(block, column, options));
    }
    if (term instanceof Term.Category category) {
      warnOfUnseen(category, column);
    } else {
      column.requireNumbers("");
      marks.check(column);
    }
    return Source.of(column);
  }

  /** Returns the column's index base. */
  private int checkWidth(Term.Block block, ColumnProfile column, ReadOptions options) {
    column.requireEvenVectors();
    int longest = column.survey().longestVector;
    if (column.type() == CellType.VECTOR) {
      if (column.survey().present > 0 && longest != block.width()) {
        throw new InputException(
            "The vectors in column %s of %s have %s elements, but the model's have %s."
                .formatted(Words.quote(column.name()), table.name(), longest, block.width()));
      }
      return 0;
    }
    int base =
        column.indexBase(options.indexBase() == null ? block.indexBase() : options.indexBase());
    if (longest - base > block.width()) {
      warnings.add(
          "The indexes go up to %s, but the model's end at %s. Those beyond it are ignored."
              .formatted(longest - 1, block.width() - 1 + base));
    }
    return base;
  }

  private void warnOfUnseen(Term.Category category, ColumnProfile column) {
    Set<String> known = Set.copyOf(category.levels());
    List<Level> unseen = strangers(column, category.match(), known);
    long rows = unseen.stream().mapToLong(Level::kept).sum();
    if (rows > 0 || column.survey().overflowed()) {
      String which =
          column.survey().overflowed()
              ? "too many to list"
              : Words.quoteAll(unseen.stream().map(Level::spelling).toList())
                  + ", in "
                  + Words.count(rows, "row");
      warnings.add(
          "Column %s has levels that the model has not seen: %s. They count as the commonest level, %s."
              .formatted(
                  Words.quote(column.name()),
                  which,
                  Words.quote(category.names().get(category.commonest()))));
    }
  }

  private void requireKnownLabels(ColumnProfile column) {
    Planner.requireFewValues(column);
    Labels labels = encoding.label();
    List<Level> unknown = strangers(column, labels.match(), labels.classOf().keySet());
    if (!unknown.isEmpty()) {
      throw new InputException(
          "The label %s of %s has values that the model does not know: %s. The data's labels are %s, and the model's are %s."
              .formatted(
                  Words.quote(column.name()),
                  table.name(),
                  Words.quoteAll(unknown.stream().map(Level::spelling).toList()),
                  Words.quoteAll(Levels.of(column).levels().stream().map(Level::spelling).toList()),
                  Words.quoteAll(labels.classOf().keySet())));
    }
  }

  /** The spellings, in the rows that count, that are none of the known values. */
  private static List<Level> strangers(
      ColumnProfile column, Levels.Match match, Set<String> known) {
    return Stream.of(column.survey().numberValues, column.survey().wordValues)
        .flatMap(tally -> tally.counts().entrySet().stream())
        .map(
            entry ->
                new Level(
                    match.key(entry.getKey(), column.decimal()),
                    entry.getKey(),
                    entry.getValue().all,
                    entry.getValue().kept))
        .filter(level -> level.kept() > 0 && !known.contains(level.key()))
        .sorted(Comparator.comparing(Level::spelling))
        .toList();
  }

  /** The rows that an evaluation counts. */
  public JavaRDD<EncodedRow> usableRows() {
    Missing missing = policy;
    return table.rows().map(encoder::encode).filter(row -> row.isUsable(missing));
  }

  /** Every row, in the order of the files. */
  public JavaRDD<Line> lines() {
    RowEncoder rowEncoder = encoder;
    if (table instanceof ParquetTable parquet) {
      List<CellType> types = table.columns().stream().map(Table.Column::type).toList();
      return parquet
          .originalRows()
          .map(
              row ->
                  new Line(
                      IntStream.range(0, types.size()).mapToObj(row::get).toList(),
                      rowEncoder.encode(ParquetTable.cells(row, types))));
    }
    return table
        .rows()
        .map(
            row ->
                new Line(
                    Stream.of(row.values()).map(ScoringData::asText).toList(),
                    rowEncoder.encode(row)));
  }

  private static @Nullable Object asText(@Nullable Object cell) {
    if (!(cell instanceof SparseVector pairs)) {
      return cell;
    }
    StringJoiner text = new StringJoiner(" ");
    for (int i = 0; i < pairs.indices().length; i++) {
      String value = Double.toString(pairs.values()[i]);
      text.add(
          pairs.indices()[i]
              + ":"
              + (value.endsWith(".0") ? value.substring(0, value.length() - 2) : value));
    }
    return text.toString();
  }

  /** The input's own columns. Those of a text file are strings. */
  public StructType schema() {
    if (table instanceof ParquetTable parquet) {
      return parquet.schema();
    }
    return new StructType(
        table.columns().stream()
            .map(column -> DataTypes.createStructField(column.name(), DataTypes.StringType, true))
            .toArray(StructField[]::new));
  }

  /** The number of rows in the files. */
  public long size() {
    return size;
  }

  public List<String> description() {
    return List.copyOf(description);
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }
}
