package tensorlogit.input;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.ColumnChoice;
import tensorlogit.input.columns.ColumnPlanner;
import tensorlogit.input.columns.ColumnPlanner.Use;
import tensorlogit.input.columns.ColumnProfile;
import tensorlogit.input.columns.ColumnRoles;
import tensorlogit.input.columns.LabelHints;
import tensorlogit.input.columns.Levels;
import tensorlogit.input.columns.MissingValues;
import tensorlogit.input.columns.Modelling;
import tensorlogit.input.columns.SideColumn;
import tensorlogit.input.encoding.Encoding;
import tensorlogit.input.encoding.Labels;
import tensorlogit.input.encoding.RowEncoder;
import tensorlogit.input.encoding.RowEncoder.Source;
import tensorlogit.input.encoding.Term;
import tensorlogit.input.encoding.ValueCheck;
import tensorlogit.input.table.Table;
import tensorlogit.input.table.TableOpener;
import tensorlogit.input.text.Expected;
import tensorlogit.input.text.ReadOptions;

/** A user's files, checked and understood, as the labelled rows that an estimator takes. */
public final class TrainingData extends EncodedData {

  private final SparkSession spark;

  private final Encoding encoding;
  private final RowEncoder encoder;
  private final Baselines baselines;
  private final Map<SideColumn, String> sides = new EnumMap<>(SideColumn.class);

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
    Modelling modelling = choice.modelling();
    baselines = new Baselines(table, roles, modelling);
    Labels labels =
        modelling.hasNumericLabel()
            ? successes(labelColumn, roles, modelling)
            : classes(labelColumn, roles, choice);
    Map<SideColumn, Source> sideSources = new EnumMap<>(SideColumn.class);
    plan.sides()
        .forEach(
            (side, column) -> {
              sides.put(side, column.name());
              sideSources.put(side, Source.of(column));
            });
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
    baselines.requireAllUsed();
    this.encoding =
        new Encoding(
            labels,
            sides.get(SideColumn.WEIGHT),
            terms,
            choice.missing(),
            choice.missingWords(),
            plan.marks().usual(),
            table.columns().stream().map(Table.Column::name).toList(),
            table.hasHeader(),
            sides.get(SideColumn.OFFSET),
            sides.get(SideColumn.TRIALS),
            modelling.fractional());
    if (terms.isEmpty()) {
      throw new InputException(
          "%s, read as %s, has no column to use as a feature. %s"
              .formatted(table.name(), table.form(), String.join(" ", warnings))
              .strip());
    }
    InputLimits.requireRoom(encoding.width(), labels.classes().size());
    this.encoder = new RowEncoder(encoding, Source.of(labelColumn), sideSources, sources);
    ValueCheck.run(table, encoding, encoder);

    boolean commas = sources.stream().anyMatch(source -> source.decimal() == ',');
    description.add(
        0,
        "Read %s from %s: %s%s."
            .formatted(
                Words.count(plan.survey().rows(), "row"),
                table.name(),
                table.form(),
                commas ? ", with decimal commas" : ""));
    sides.forEach(
        (side, name) ->
            description.add(
                switch (side) {
                      case WEIGHT -> "Weights: ";
                      case OFFSET -> "Offsets: ";
                      case TRIALS -> "Trials: ";
                      case CLUSTER -> "Clusters: ";
                    }
                    + Words.quote(name)
                    + "."));
    description.addAll(encoding.describeTerms());
  }

  private Labels successes(ColumnProfile column, ColumnRoles roles, Modelling modelling) {
    describeLabel(
        column,
        roles,
        modelling.fractional()
            ? "a share between 0 and 1"
            : "the successes among each row's trials");
    return Labels.ofSuccesses(column.name());
  }

  private Labels classes(ColumnProfile column, ColumnRoles roles, ColumnChoice choice) {
    Levels values = levels(column);
    boolean insisted = roles.categorical().contains(roles.label());
    Labels labels =
        baselines.apply(
            Labels.of(column, values, choice.positive(), insisted),
            column,
            values,
            choice.positive());
    if (!insisted && choice.positive() == null && baselines.referenceClass() == null) {
      LabelHints.of(column, values)
          .ifPresent(
              hint ->
                  warnings.add(
                      "The label %s is fitted as %s unrelated classes. %s If it does hold classes, name it in --categorical too."
                          .formatted(Words.quote(column.name()), labels.classes().size(), hint)));
    }
    describeLabel(column, roles, labels.describe(values));
    labels.describeRest(values).ifPresent(description::add);
    return labels;
  }

  private void describeLabel(ColumnProfile column, ColumnRoles roles, String meaning) {
    String name = table.isLibsvm() ? "" : " " + Words.quote(column.name()) + roles.labelReason();
    description.add("Label" + name + ": " + meaning + ".");
  }

  private void applyMissingPolicy(ColumnPlanner.Outcome plan) {
    MissingValues gaps = new MissingValues(table, policy);
    gaps.add(plan.label().column(), true);
    plan.sides().values().forEach(column -> gaps.add(column, true));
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
        : baselines.category(column, levels(column));
  }

  /** As {@link TrainingFrame} describes it. It is not cached: each action scans the files once. */
  public Dataset<Row> frame() {
    return new TrainingFrame(encoding, sides).of(spark, rows());
  }

  /** The frame's name for such a column; empty if there is none. */
  public String column(SideColumn side) {
    return sides.containsKey(side) ? side.word() : "";
  }

  /** The class that the user named as the baseline, if any. */
  public Optional<String> referenceClass() {
    return Optional.ofNullable(baselines.referenceClass());
  }

  /** A sentence for each default baseline that is too rare to compare with. */
  public List<String> rareBaselines() {
    return baselines.advice();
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
