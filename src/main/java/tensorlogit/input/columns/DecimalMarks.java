package tensorlogit.input.columns;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Occurrences;
import tensorlogit.input.table.Table;

/**
 * Decides each column's decimal mark. A cell such as 12,5 proves it; one such as 1,234 does not,
 * and a column that has only those follows the other columns.
 */
public final class DecimalMarks {
  /**
   * One odd cell among many more such as 1.234 is likelier a slip than proof that they are
   * thousands.
   */
  private static final int OUTWEIGHED = 20;

  private final Table table;
  private final Survey survey;
  private final @Nullable Character given;
  private final @Nullable Character usual;
  private final List<String> warnings = new ArrayList<>();

  /**
   * Weighs the evidence in a survey.
   *
   * @param given the user's word, which settles it
   * @param fallback the mark to assume if the table proves none: that of a model's training data
   */
  public DecimalMarks(
      Table table, Survey survey, @Nullable Character given, @Nullable Character fallback) {
    this.table = table;
    this.survey = survey;
    this.given = given;
    long points = 0;
    long commas = 0;
    for (int i = 0; i < survey.watches().size(); i++) {
      ColumnSurvey column = survey.column(i);
      if (2 * column.words.count() < column.present) {
        points += column.numbers('.').proof.count();
        commas += column.numbers(',').proof.count();
      }
    }
    Character proven = points == commas ? fallback : Character.valueOf(points > commas ? '.' : ',');
    this.usual = table.hasTypedNumbers() ? Character.valueOf('.') : proven;
  }

  /** The table's mark, if anything shows it. */
  public @Nullable Character usual() {
    return given == null ? usual : given;
  }

  /** The column at a position in the survey's plan, with its likeliest mark. */
  public ColumnProfile profile(int position) {
    int index = survey.watches().get(position).column();
    ColumnSurvey column = survey.column(position);
    return new ColumnProfile(
        table, index, column, mark(table.columns().get(index).type(), column), false);
  }

  private char mark(Table.CellType type, ColumnSurvey column) {
    if (type == Table.CellType.NUMBER) {
      return '.';
    }
    if (given != null) {
      return given;
    }
    long points = column.numbers('.').proof.count();
    long commas = column.numbers(',').proof.count();
    if (points != commas) {
      return points > commas ? '.' : ',';
    }
    return usual == null ? '.' : usual;
  }

  /** Refuses, or warns of, a column of numbers whose values hang on a mark that is in doubt. */
  public void check(ColumnProfile column) {
    char other = column.decimal() == '.' ? ',' : '.';
    Occurrences decimals = column.numbers().ambiguous;
    Occurrences thousands = column.survey().numbers(other).ambiguous;
    long proof = column.numbers().proof.count();
    if (given != null || column.type() == Table.CellType.NUMBER) {
      return;
    }
    boolean unproven = proof == 0 && usual == null;
    boolean outweighed = proof > 0 && thousands.count() > OUTWEIGHED * proof;
    if (thousands.any() && (outweighed || (unproven && table.separator() != ','))) {
      throw new InputException(
          "%s: the mark in %s, in column %s, could set off decimals or thousands. Say which mark is the decimal one with --decimal point or --decimal comma."
              .formatted(
                  thousands.where(table),
                  Words.quote(thousands.text()),
                  Words.quote(column.name())));
    }
    if (proof == 0
        && (thousands.any() || (decimals.any() && unproven && table.separator() == ';'))) {
      Occurrences example = thousands.any() ? thousands : decimals;
      warnings.add(
          "In column %s, %s is read as %s. If that is wrong, pass --decimal %s."
              .formatted(
                  Words.quote(column.name()),
                  Words.quote(example.text()),
                  NumberText.canonical(example.text(), column.decimal()),
                  other == '.' ? "point" : "comma"));
    }
  }

  public List<String> warnings() {
    return warnings;
  }
}
