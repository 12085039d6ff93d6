package tensorlogit.input;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.MissingWords;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.ColumnChoice.Missing;
import tensorlogit.input.columns.ColumnPlanner;
import tensorlogit.input.columns.ColumnProfile;
import tensorlogit.input.columns.ColumnRoles;
import tensorlogit.input.columns.DecimalMarks;
import tensorlogit.input.columns.Levels;
import tensorlogit.input.columns.Levels.Level;
import tensorlogit.input.columns.MissingValues;
import tensorlogit.input.columns.SideColumn;
import tensorlogit.input.columns.Survey;
import tensorlogit.input.columns.Survey.Role;
import tensorlogit.input.columns.Survey.Watch;
import tensorlogit.input.encoding.Aliases;
import tensorlogit.input.encoding.ColumnMatcher;
import tensorlogit.input.encoding.EncodedRow;
import tensorlogit.input.encoding.Encoding;
import tensorlogit.input.encoding.Labels;
import tensorlogit.input.encoding.RowEncoder;
import tensorlogit.input.encoding.RowEncoder.Source;
import tensorlogit.input.encoding.Term;
import tensorlogit.input.encoding.ValueCheck;
import tensorlogit.input.table.Table;
import tensorlogit.input.table.Table.CellType;
import tensorlogit.input.table.TableOpener;
import tensorlogit.input.text.Expected;
import tensorlogit.input.text.ReadOptions;

/** New files, checked and read as a saved model's training data was. */
public final class ScoringData extends EncodedData {
  /**
   * A row for a prediction: its original cells, as {@link #schema()} describes them, and its
   * features.
   */
  public record Line(@Nullable Object[] original, EncodedRow encoded) {}

  private final Encoding encoding;

  private final RowEncoder encoder;

  /**
   * Reads the features of every row, and any offset; a label column is neither needed nor checked.
   */
  public static ScoringData unlabelled(
      SparkSession spark, String path, ReadOptions options, Encoding encoding) {
    Table table = TableOpener.open(spark, path, options, new Expected(encoding.columns(), true));
    return new ScoringData(table, options, encoding, Missing.IMPUTE, false);
  }

  /** Reads features, labels and weights. */
  public static ScoringData labelled(
      SparkSession spark, String path, ReadOptions options, Encoding encoding, Missing policy) {
    Table table = TableOpener.open(spark, path, options, new Expected(encoding.columns(), false));
    return new ScoringData(table, options, encoding, policy, true);
  }

  private ScoringData(
      Table table, ReadOptions options, Encoding encoding, Missing policy, boolean labelled) {
    super(table, policy);
    this.encoding = encoding;
    ColumnMatcher matcher = new ColumnMatcher(table, encoding);
    int terms = encoding.terms().size();
    List<Watch> watches = watches(matcher, labelled);
    Map<SideColumn, Integer> places = watchSides(matcher, labelled, watches);
    Survey survey = Survey.of(table, watches, encoding.missingWords());
    if (labelled || survey.rows() == 0) {
      survey.requireData(table);
    }
    DecimalMarks marks = new DecimalMarks(table, survey, options.decimal(), encoding.decimal());
    MissingValues gaps = new MissingValues(table, policy);
    List<Source> sources = new ArrayList<>();
    for (int i = 0; i < terms; i++) {
      sources.add(bind(encoding.terms().get(i), marks.profile(i), marks, options));
      gaps.add(marks.profile(i), false);
    }
    Source label = null;

    if (labelled) {
      label = bindLabel(marks.profile(terms), marks);
      gaps.add(marks.profile(terms), true);
    }
    Map<SideColumn, Source> sides = new EnumMap<>(SideColumn.class);
    places.forEach(
        (side, place) -> {
          ColumnProfile column = marks.profile(place);
          side.check(column, marks);
          sides.put(side, Source.of(column));
          if (labelled) {
            gaps.add(column, true);
          } else if (column.survey().missing.any()) {
            warnings.add(
                "The offset %s is missing in %s, which get no prediction."
                    .formatted(
                        Words.quote(column.name()),
                        Words.count(column.survey().missing.count(), "row")));
          }
        });
    warnings.addAll(0, table.warnings());
    warnings.addAll(marks.warnings());
    gaps.dropped(survey).ifPresent(warnings::add);
    gaps.filled().ifPresent(warnings::add);
    this.encoder = new RowEncoder(encoding, label, sides, sources);
    ValueCheck.run(table, encoding, encoder);

    description.add(
        0,
        "Read %s from %s: %s."
            .formatted(Words.count(survey.rows(), "row"), table.name(), table.form()));
    if (matcher.byPosition()) {
      description.add(
          "Columns are matched with the training data's by position, for want of a header.");
    }
  }

  /** The terms in order, then the label. */
  private List<Watch> watches(ColumnMatcher matcher, boolean labelled) {
    List<Watch> watches = new ArrayList<>();
    for (Term term : encoding.terms()) {
      Role role = term instanceof Term.Category ? Role.CATEGORY : Role.NUMBER;
      int column = matcher.require(term.column(), "the model");
      watches.add(new Watch(column, term.column(), role, policy != Missing.IMPUTE));
    }
    if (!labelled) {
      return watches;
    }
    Labels labels = encoding.label();
    int label = matcher.require(labels.column(), "the label");
    ColumnRoles.requireSingleValues(table, label, "the label");
    Role inWords =
        labels.classOf().containsKey(MissingWords.DOT) ? Role.VERBATIM_LABEL : Role.LABEL;
    Role role = labels.match() == Levels.Match.NUMBER ? Role.NUMERIC_LABEL : inWords;
    watches.add(
        new Watch(label, labels.column(), encoding.hasNumericLabel() ? Role.NUMBER : role, true));
    return watches;
  }

  /** Adds the offset, and with a label its trials and weight. Returns the place of each. */
  private Map<SideColumn, Integer> watchSides(
      ColumnMatcher matcher, boolean labelled, List<Watch> watches) {
    Map<SideColumn, @Nullable String> names = new EnumMap<>(SideColumn.class);
    names.put(SideColumn.OFFSET, encoding.offset());
    names.put(SideColumn.TRIALS, labelled ? encoding.trials() : null);
    String weight = labelled ? encoding.weight() : null;
    if (weight != null && matcher.find(weight).isEmpty()) {
      warnings.add(
          "There is no weight column " + Words.quote(weight) + " here, so every row counts once.");
    } else {
      names.put(SideColumn.WEIGHT, weight);
    }
    Map<SideColumn, Integer> places = new EnumMap<>(SideColumn.class);
    names.forEach(
        (side, name) -> {
          if (name != null) {
            int column = matcher.require(name, "the model's " + side.word());
            ColumnRoles.requireSingleValues(table, column, "the " + side.word());
            places.put(side, watches.size());
            watches.add(new Watch(column, name, Role.NUMBER, labelled));
          }
        });
    return places;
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
      return new Source(column.index(), '.', checkWidth(block, column, options), Map.of());
    }
    if (term instanceof Term.Category category) {
      Map<String, String> aliases = Aliases.of(column, category.match(), category.levels());
      warnOfUnseen(category, column, aliases);
      return source(column, aliases);
    }
    Map<String, String> aliases = Aliases.of(column, (Term.Numeric) term);
    if (aliases.isEmpty()) {
      column.requireNumbers("");
      marks.check(column);
    }
    return source(column, aliases);
  }

  private Source source(ColumnProfile column, Map<String, String> aliases) {
    if (!aliases.isEmpty()) {
      List<String> pairs =
          aliases.entrySet().stream()
              .map(alias -> Words.quote(alias.getKey()) + " as " + Words.quote(alias.getValue()))
              .sorted()
              .toList();
      description.add(
          "Column %s is spelled otherwise than in training, and read so: %s."
              .formatted(Words.quote(column.name()), Words.list(pairs)));
    }
    return Source.of(column, aliases);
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

  private void warnOfUnseen(
      Term.Category category, ColumnProfile column, Map<String, String> aliases) {
    Set<String> known = Set.copyOf(category.levels());
    List<Level> unseen = strangers(column, category.match(), known, aliases);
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

  private Source bindLabel(ColumnProfile column, DecimalMarks marks) {
    if (encoding.hasNumericLabel()) {
      column.requireNumbers("");
      marks.check(column);
      return Source.of(column);
    }
    ColumnPlanner.requireFewValues(column);
    Labels labels = encoding.label();
    Map<String, String> aliases = Aliases.of(column, labels.match(), labels.classOf().keySet());
    List<Level> unknown = strangers(column, labels.match(), labels.classOf().keySet(), aliases);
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
    return source(column, aliases);
  }

  /** The spellings, in the rows that count, that are none of the known values. */
  private static List<Level> strangers(
      ColumnProfile column, Levels.Match match, Set<String> known, Map<String, String> aliases) {
    return Levels.spellings(column, match).stream()
        .filter(level -> level.kept() > 0 && !known.contains(level.key()))
        .filter(level -> !aliases.containsKey(level.spelling()))
        .sorted(Comparator.comparing(Level::spelling))
        .toList();
  }

  /** Every row, in the order of the files. */
  public JavaRDD<Line> lines() {
    RowEncoder rowEncoder = encoder;
    return table.orderedRows().map(row -> new Line(row.original(), rowEncoder.encode(row)));
  }

  /** The input's own columns. Those of a text file are strings. */
  public StructType schema() {
    return table.schema();
  }

  @Override
  RowEncoder encoder() {
    return encoder;
  }
}
