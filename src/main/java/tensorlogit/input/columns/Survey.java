package tensorlogit.input.columns;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.Cells;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.MissingWords;
import tensorlogit.input.cells.Place;
import tensorlogit.input.cells.TextMemo;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Occurrences;
import tensorlogit.input.table.Table;
import tensorlogit.input.text.Footer;
import tensorlogit.input.text.MalformedText;

/** What a scan learns of a table. Rows are added in tasks, and the tasks' surveys are merged. */
public final class Survey implements Table.Findings<Survey> {
  private static final long serialVersionUID = 1;

  /** Values that a task tallies across all the columns whose kind is still to be guessed. */
  private static final int GUESSING_BUDGET = 1_000_000;

  /** Enough to tell a code from a measurement. */
  private static final int LEAST_NUMBERS = ColumnProfile.FEW_VALUES + 1;

  /** Enough for the countries of the world. */
  private static final int LEAST_WORDS = 256;

  private static final int GUESSED_NUMBERS = 1_000;

  /** What is already known of a column. */
  public enum Role {
    /** Nothing: it may be numbers, a category or neither. */
    GUESS,
    /** Codes, which may yet turn out too many for a category. */
    GUESSED_CODES,
    NUMBER,
    CATEGORY,
    /** Classes, of which a lone dot is none. */
    LABEL,
    /** Classes, a lone dot included. */
    VERBATIM_LABEL,
    NUMERIC_LABEL;

    /** Whether the word means "missing" here, though it need not elsewhere. */
    boolean lacks(String word) {
      return switch (this) {
        case NUMBER, NUMERIC_LABEL -> MissingWords.isPlaceholder(word);
        case LABEL -> word.equals(MissingWords.DOT);
        default -> false;
      };
    }

    boolean isLabel() {
      return this == LABEL || this == VERBATIM_LABEL || this == NUMERIC_LABEL;
    }
  }

  /**
   * One column to survey.
   *
   * @param required whether the fit leaves out a row that lacks it
   */
  public record Watch(int column, String name, Role role, boolean required)
      implements Serializable {}

  private final Watch[] watches;
  private final MissingWords missingWords;
  private final ColumnSurvey[] columns;

  // Needed only while rows are added.
  private final transient List<TextMemo<Repeat>> repeats = new ArrayList<>();
  private final transient @Nullable Repeat[] known;
  private final transient boolean[] lacks;

  private long rows;
  private long keptRows;
  private final Occurrences totals = new Occurrences();
  private @Nullable Place last;
  private boolean lastIsTotal;

  /** Scans the watched columns of a table. */
  public static Survey of(Table table, List<Watch> watches, List<String> missingWords) {
    return table.scan(
        () -> new Survey(watches.toArray(Watch[]::new), new MissingWords(missingWords)));
  }

  private Survey(Watch[] watches, MissingWords missingWords) {
    this.watches = watches;
    this.missingWords = missingWords;
    this.columns = new ColumnSurvey[watches.length];
    this.lacks = new boolean[watches.length];
    this.known = new Repeat[watches.length];
    int share = GUESSING_BUDGET / Math.max(1, watches.length);
    int numbers = Math.max(LEAST_NUMBERS, Math.min(share / 20, GUESSED_NUMBERS));
    int words = Math.max(LEAST_WORDS, Math.min(share, InputLimits.GUESSED_LEVELS));
    for (int i = 0; i < columns.length; i++) {
      columns[i] =
          switch (watches[i].role()) {
            case GUESS -> new ColumnSurvey(numbers, words);
            case GUESSED_CODES -> new ColumnSurvey(words, words);
            case NUMBER -> new ColumnSurvey(LEAST_NUMBERS, LEAST_WORDS);
            case CATEGORY -> new ColumnSurvey(InputLimits.LEVELS, InputLimits.LEVELS);
            // Room for each class to be spelt in two ways, such as 1 and 1.0.
            case LABEL, VERBATIM_LABEL, NUMERIC_LABEL ->
                new ColumnSurvey(2 * InputLimits.CLASSES, 2 * InputLimits.CLASSES);
          };
      repeats.add(new TextMemo<>(columns.length));
    }
  }

  @Override
  public void add(Cells row) throws MalformedText {
    @Nullable Object[] cells = row.values();
    boolean kept = true;
    for (int i = 0; i < watches.length; i++) {
      Object cell = cells[watches[i].column()];
      known[i] = repeats.get(i).find(cell);
      if (known[i] == null) {
        lacks[i] = isMissing(cell, watches[i]);
        kept &= !(lacks[i] && watches[i].required());
      }
    }
    rows++;
    keptRows += kept ? 1 : 0;
    for (int i = 0; i < watches.length; i++) {
      Repeat repeat = known[i];
      if (repeat != null) {
        repeat.count(kept);
      } else if (lacks[i]) {
        columns[i].missing.add(row.place(), "");
      } else {
        Object cell = Objects.requireNonNull(cells[watches[i].column()]);
        add(watches[i], columns[i], cell, row.place(), kept);
        if (repeats.get(i).isOpen()) {
          repeats.get(i).remember(cell, new Repeat(cell, row.place()));
        }
      }
    }
    last = row.place();
    lastIsTotal = noteTotal(row);
  }

  private boolean isMissing(@Nullable Object cell, Watch watch) {
    return missingWords.test(cell) || (cell instanceof String text && watch.role().lacks(text));
  }

  @Override
  public void finish() {
    for (int i = 0; i < columns.length; i++) {
      for (Repeat repeat : repeats.get(i).values()) {
        repeat.addTo(columns[i]);
      }
    }
  }

  private static void add(Watch watch, ColumnSurvey column, Object cell, Place place, boolean kept)
      throws MalformedText {
    // Asking for an interface is slow, and for a final class is not.
    if (!(cell instanceof String)
        && cell instanceof Vector vector
        && !ColumnSurvey.isFinite(vector)) {
      throw new MalformedText(
          place.line(),
          "the vector in "
              + Words.quote(watch.name())
              + " holds a value that is not a finite number.");
    }
    column.add(cell, place, 1, kept ? 1 : 0);
    // At once, rather than after reading gigabytes of a column that cannot be used.
    if (watch.role().isLabel() && column.overflowed()) {
      throw new MalformedText(place.line(), tooManyClasses(watch.name()));
    }
  }

  /** Counts the row if its first cell with anything in it says "Total". */
  private boolean noteTotal(Cells row) {
    for (Object cell : row.values()) {
      if (!(cell instanceof String text)) {
        return false;
      }
      if (!text.isEmpty()) {
        boolean total = Footer.isTotal(text);
        if (total) {
          totals.add(row.place(), text);
        }
        return total;
      }
    }
    return false;
  }

  @Override
  public void merge(Survey other) {
    rows += other.rows;
    keptRows += other.keptRows;
    totals.merge(other.totals);
    if (other.last != null && (last == null || other.last.compareTo(last) > 0)) {
      last = other.last;
      lastIsTotal = other.lastIsTotal;
    }
    for (int i = 0; i < columns.length; i++) {
      columns[i].merge(other.columns[i]);
    }
  }

  /** Refuses a table without rows, or whose last row is totals that its reader did not skip. */
  public void requireData(Table table) {
    if (rows == 0) {
      throw new InputException(table.name() + " has no rows of data.");
    }
    if (lastIsTotal && totals.count() == 1 && !table.isLibsvm()) {
      throw new InputException(
          "%s: the last row begins with %s, so it seems to hold totals and not data. Remove it."
              .formatted(totals.where(table), Words.quote(totals.text())));
    }
  }

  public long rows() {
    return rows;
  }

  /** The rows that have every required column. */
  long keptRows() {
    return keptRows;
  }

  public List<Watch> watches() {
    return List.of(watches);
  }

  /** The column of the watch at this position in the plan. */
  public ColumnSurvey column(int position) {
    return columns[position];
  }

  public static String tooManyClasses(String column) {
    return "the label %s has more different values than the limit of %s classes, so it seems to be continuous or an identifier. Choose another column with --label; for shares pass --fractional, and for counts --trials."
        .formatted(Words.quote(column), InputLimits.CLASSES);
  }
}
