package tensorlogit.input.encoding;

import tensorlogit.input.cells.Cells;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Occurrences;
import tensorlogit.input.table.Table;
import tensorlogit.kernel.block.Limits;

/** Finds the first row whose offset, count or share no model can take, so as to name its place. */
public final class ValueCheck implements Table.Findings<ValueCheck> {
  private static final long serialVersionUID = 1;

  private final Encoding encoding;
  private final RowEncoder encoder;
  private final Occurrences faults = new Occurrences();

  private ValueCheck(Encoding encoding, RowEncoder encoder) {
    this.encoding = encoding;
    this.encoder = encoder;
  }

  /** Scans the table, unless the encoding has no such values. */
  public static void run(Table table, Encoding encoding, RowEncoder encoder) {
    if (encoding.offset() == null && !encoding.hasNumericLabel()) {
      return;
    }
    Occurrences faults = table.scan(() -> new ValueCheck(encoding, encoder)).faults;
    if (faults.any()) {
      throw new InputException(
          "%s: %s (%s in all)."
              .formatted(
                  faults.where(table), faults.text(), Words.count(faults.count(), "such row")));
    }
  }

  /** A missing value is NaN, which fails no comparison here. */
  @Override
  public void add(Cells row) {
    RowValues values = encoder.values(row);
    double label = values.label();
    double trials = values.trials();
    String name = Words.quote(encoding.label().column());
    if (Math.abs(values.offset()) > Limits.OFFSET) {
      faults.add(
          row.place(),
          "the offset %s is beyond the limit of %s; it must be in log-odds"
              .formatted(values.offset(), Limits.OFFSET));
    } else if (encoding.fractional() && (label < 0 || label > 1)) {
      faults.add(
          row.place(),
          "the label %s is %s, but with --fractional it must be a share from 0 to 1"
              .formatted(name, text(label)));
    } else if (trials < 0 || trials % 1 > 0) {
      faults.add(
          row.place(),
          "there are %s trials, but they must be a whole number from 0".formatted(text(trials)));
    } else if (encoding.trials() != null && (label < 0 || label % 1 > 0 || label > trials)) {
      faults.add(
          row.place(),
          "the label %s is %s out of %s trials, but it must be a whole number from 0 to the trials"
              .formatted(name, text(label), text(trials)));
    }
  }

  private static String text(double value) {
    return value == (long) value ? Long.toString((long) value) : Double.toString(value);
  }

  @Override
  public void merge(ValueCheck other) {
    faults.merge(other.faults);
  }
}
