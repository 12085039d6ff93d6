package tensorlogit.input.columns;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.MissingWords;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.ColumnChoice.Missing;
import tensorlogit.input.columns.Survey.Role;
import tensorlogit.input.columns.Survey.Watch;
import tensorlogit.input.table.Table;
import tensorlogit.input.text.ReadOptions;

/**
 * Decides what each column of a training table is, and returns a survey of just the columns in use.
 *
 * <p>The first survey must count rows and levels before it is known which columns will be used.
 * Usually that changes nothing. When it does, as when a column that is left out has gaps, the table
 * is surveyed again.
 */
public final class ColumnPlanner {
  private static final String OR_CATEGORY =
      "; or leave the column out with --ignore, or make it a category with --categorical";

  /** A column with no more values than this is suggested as a label. */
  private static final int LIKELY_CLASSES = 10;

  /** A column in use, and whether it is read as numbers. */
  public record Use(ColumnProfile column, boolean numeric) {}

  /** The columns in use, under a survey whose counts are exact for them. */
  public record Outcome(
      Survey survey,
      DecimalMarks marks,
      Use label,
      Map<SideColumn, ColumnProfile> sides,
      List<Use> features) {}

  private final Table table;
  private final ColumnRoles roles;
  private final ColumnChoice choice;
  private final ReadOptions options;
  private final List<String> warnings;
  private final Set<String> knownNumbers;

  /** Adds its warnings to the given list. */
  public ColumnPlanner(
      Table table,
      ColumnRoles roles,
      ColumnChoice choice,
      ReadOptions options,
      List<String> warnings) {
    this.table = table;
    this.roles = roles;
    this.choice = choice;
    this.options = options;
    this.warnings = warnings;
    this.knownNumbers = choice.knownNumbers().stream().map(Words::fold).collect(Collectors.toSet());
  }

  public Outcome plan() {
    List<Watch> watches = new ArrayList<>();
    watches.add(watch(roles.label(), labelRole()));
    // Clusters may be words, but are watched as numbers are: without a tally of their values.
    roles.sides().values().forEach(column -> watches.add(watch(column, Role.NUMBER)));
    int firstFeature = watches.size();
    for (int column : roles.candidates()) {
      watches.add(watch(column, roles.categorical().contains(column) ? Role.CATEGORY : Role.GUESS));
    }
    Survey survey = survey(watches);
    survey.requireData(table);
    DecimalMarks marks = new DecimalMarks(table, survey, options.decimal(), null);
    if (makeRoomForCodes(watches, marks)) {
      survey = survey(watches);
      marks = new DecimalMarks(table, survey, options.decimal(), null);
    }
    refuseConstantGuess(marks, watches.size());

    List<Use> uses = new ArrayList<>();
    uses.add(label(profile(marks, 0), marks));
    for (SideColumn side : roles.sides().keySet()) {
      side.check(marks.profile(uses.size()), marks);
      uses.add(new Use(marks.profile(uses.size()), true));
    }
    boolean exact = true;
    for (int i = firstFeature; i < watches.size(); i++) {
      ColumnProfile column = profile(marks, i);
      Optional<Use> use = feature(column, marks);
      use.ifPresent(uses::add);
      exact &=
          use.map(ColumnPlanner::isCounted)
              .orElse(!(watches.get(i).required() && column.survey().missing.any()));
    }
    if (!exact || !isCounted(uses.get(0))) {
      survey = resurvey(uses);
    }
    Map<SideColumn, ColumnProfile> sides = new EnumMap<>(SideColumn.class);
    roles.sides().keySet().forEach(side -> sides.put(side, uses.get(1 + sides.size()).column()));
    return new Outcome(survey, marks, uses.get(0), sides, uses.subList(firstFeature, uses.size()));
  }

  private Role labelRole() {
    if (choice.modelling().hasNumericLabel()) {
      return Role.NUMBER;
    }
    return roles.categorical().contains(roles.label()) || choice.notNa().contains(MissingWords.DOT)
        ? Role.VERBATIM_LABEL
        : Role.LABEL;
  }

  private ColumnProfile profile(DecimalMarks marks, int position) {
    ColumnProfile column = marks.profile(position);
    boolean known =
        roles.numeric().contains(column.index())
            || knownNumbers.contains(Words.fold(column.name()));
    return new ColumnProfile(table, column.index(), column.survey(), column.decimal(), known);
  }

  /** A first survey tallies few numbers. Says whether that was too few for some column of codes. */
  private boolean makeRoomForCodes(List<Watch> watches, DecimalMarks marks) {
    boolean changed = false;
    for (int i = 0; i < watches.size(); i++) {
      ColumnProfile column = profile(marks, i);
      if (watches.get(i).role() == Role.GUESS
          && column.holdsCodes()
          && column.survey().overflowed()) {
        watches.set(i, watch(column.index(), Role.GUESSED_CODES));
        changed = true;
      }
    }
    return changed;
  }

  /**
   * A last column with one value is a remark or a batch's name, and not what the user means to
   * predict.
   */
  private void refuseConstantGuess(DecimalMarks marks, int columns) {
    ColumnProfile label = marks.profile(0);
    if (!roles.labelIsGuessed()
        || label.survey().overflowed()
        || Levels.of(label).levels().size() > 1) {
      return;
    }
    List<String> likely =
        IntStream.range(1, columns)
            .mapToObj(marks::profile)
            .filter(
                column ->
                    column.survey().distinct() > 1 && column.survey().distinct() <= LIKELY_CLASSES)
            .sorted(Comparator.comparingInt(column -> column.survey().distinct()))
            .map(ColumnProfile::name)
            .toList();
    throw new InputException(
        "The last column of %s, %s, %s, so it is hardly the label. Name the label with --label%s."
            .formatted(
                table.name(),
                Words.quote(label.name()),
                label.survey().present == 0 ? "is empty" : "has one value in every row",
                likely.isEmpty() ? "" : "; likely columns are " + Words.quoteAll(likely)));
  }

  private Watch watch(int column, Role role) {
    boolean essential = column == roles.label() || roles.sides().containsValue(column);
    return new Watch(
        column,
        table.columns().get(column).name(),
        role,
        essential || choice.missing() != Missing.IMPUTE);
  }

  private Survey survey(List<Watch> watches) {
    return Survey.of(table, watches, choice.missingWords());
  }

  /** Whether the first survey saw the column as it will be used. */
  private static boolean isCounted(Use use) {
    ColumnSurvey survey = use.column().survey();
    return use.numeric() ? !survey.placeholders.any() : !survey.overflowed();
  }

  /** Surveys the columns as they will be used, and puts the new findings in their place. */
  private Survey resurvey(List<Use> uses) {
    List<Watch> watches = new ArrayList<>();
    for (Use use : uses) {
      int column = use.column().index();
      Role role = use.numeric() ? Role.NUMBER : Role.CATEGORY;
      Role ofLabel =
          use.numeric() && !choice.modelling().hasNumericLabel() ? Role.NUMERIC_LABEL : labelRole();
      watches.add(watch(column, column == roles.label() ? ofLabel : role));
    }
    Survey survey = survey(watches);
    for (int i = 0; i < uses.size(); i++) {
      ColumnProfile old = uses.get(i).column();
      uses.set(
          i,
          new Use(
              new ColumnProfile(
                  table, old.index(), survey.column(i), old.decimal(), old.knownNumbers()),
              uses.get(i).numeric()));
    }
    return survey;
  }

  private boolean isNumeric(ColumnProfile column) {
    return roles.numeric().contains(column.index())
        || (column.isNumeric() && !roles.categorical().contains(column.index()));
  }

  private Use label(ColumnProfile column, DecimalMarks marks) {
    if (choice.modelling().hasNumericLabel()) {
      column.requireNumbers("");
      marks.check(column);
      return new Use(column, true);
    }
    requireFewValues(column);
    // Labels such as 1, 2 and "-" are three classes only if the user says so.
    boolean numeric = isNumeric(column);
    if (numeric) {
      column.requireNumbers("; or, if it is a class, name the label in --categorical too");
    }
    return new Use(column, numeric);
  }

  /** No one task may have seen too many, though together they have. */
  public static void requireFewValues(ColumnProfile label) {
    if (label.survey().overflowed() || label.survey().distinct() > 2 * InputLimits.CLASSES) {
      throw new InputException(label.table().name() + ": " + Survey.tooManyClasses(label.name()));
    }
  }

  /** How a candidate is used, or nothing, with a warning, if it is left out. */
  private Optional<Use> feature(ColumnProfile column, DecimalMarks marks) {
    boolean declared = roles.categorical().contains(column.index());
    boolean numeric = isNumeric(column);
    if (!declared && !numeric) {
      column
          .mixtureWarning()
          .filter(
              warning ->
                  column.type() == Table.CellType.TEXT
                      || column.holdsCodes()
                      || isWorthSaying(column))
          .ifPresent(warnings::add);
    }
    if (!roles.insisted().contains(column.index())) {
      Optional<String> reason = column.whyUnfit();
      if (reason.isPresent()) {
        warnings.add(
            "Column %s is left out: %s. Name it in --features to use it."
                .formatted(Words.quote(column.name()), reason.get()));
        return Optional.empty();
      }
    } else if (column.survey().present == 0) {
      throw new InputException(
          "Column %s of %s has no values.".formatted(Words.quote(column.name()), table.name()));
    }
    if (numeric) {
      column.requireNumbers(OR_CATEGORY);
      marks.check(column);
      if (!roles.numeric().contains(column.index())
          && column.numbers().areSerialDays(column.name())) {
        warnings.add(
            "Column %s seems to hold dates, as a spreadsheet's count of days since 1900. It is used as a number, for a trend by day; name it in --numeric if that is meant, or leave it out with --ignore."
                .formatted(Words.quote(column.name())));
      }
      if (!roles.insisted().contains(column.index())
          && column.index() == 0
          && column.countsRows()) {
        warnings.add(
            "Column %s is used as a feature, though it looks like a row number. If it is one, leave it out with --ignore."
                .formatted(Words.quote(column.name())));
      }
    }
    column.requireEvenVectors();
    return Optional.of(new Use(column, numeric));
  }

  /** Of an identifier that is left out anyway, it is enough to say that. */
  private boolean isWorthSaying(ColumnProfile column) {
    return column.numbers().fractional() || column.whyUnfit().isEmpty();
  }
}
