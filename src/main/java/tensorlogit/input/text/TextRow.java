package tensorlogit.input.text;

import org.jspecify.annotations.Nullable;

/**
 * What a parser made of one or more lines.
 *
 * @param line the number of the first
 * @param values and original as in {@code Cells}
 * @param fault why it cannot be a row of the table, which matters only if it turns out to be inside
 *     it
 */
public record TextRow(
    long line,
    @Nullable Object[] values,
    @Nullable Object[] original,
    Standing standing,
    @Nullable MalformedText fault) {
  /** Whether it could belong to a footer. That is settled by what follows. */
  public enum Standing {
    DATA,
    /** Nothing but separators. */
    EMPTY,
    TOTAL,
    NOTE,
    /** A note if an empty line or another note comes before it, and else a row that was cut off. */
    PHRASE,
    /** A note only after another. */
    SEQUEL
  }

  public static TextRow data(long line, @Nullable Object[] values, @Nullable Object[] original) {
    return new TextRow(line, values, original, Standing.DATA, null);
  }
}
