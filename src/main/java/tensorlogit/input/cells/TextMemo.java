package tensorlogit.input.cells;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one task has worked out for the texts of one column, so that it need not again when they
 * come again. It gives up on a column with many different or long texts.
 *
 * <p>A reader hands out the same string for a value that repeats. Unlike a HashMap, this keeps the
 * latest of equal strings as its key, and so seldom compares characters.
 */
public final class TextMemo<T> {
  /** Beyond these, the tables of a row's columns would not stay in the processor's cache. */
  private static final int MOST_IN_COLUMN = 4_000;

  private static final int MOST_IN_ALL = 50_000;
  private static final int LONGEST = 32;

  /** A text that has found no place after so many tries is not remembered. */
  private static final int MOST_TRIES = 32;

  private final int limit;
  private final List<T> all = new ArrayList<>();

  /** Pairs of a text and its value, at most a quarter full. Empty once it has given up. */
  private @Nullable Object[] table = new Object[2 * 16];

  /** For one of so many columns. */
  public TextMemo(int columns) {
    this.limit = Math.min(MOST_IN_COLUMN, MOST_IN_ALL / columns);
  }

  @SuppressWarnings("unchecked") // Only values follow a text.
  public @Nullable T find(@Nullable Object cell) {
    if (table.length == 0 || !(cell instanceof String text)) {
      return null;
    }
    int place = place(text);
    return place < 0 ? null : (T) table[place + 1];
  }

  /** Whether it still takes values. */
  public boolean isOpen() {
    return table.length > 0;
  }

  /** Takes the value of a cell that was not found, while it {@linkplain #isOpen is open}. */
  public void remember(Object cell, T value) {
    if (all.size() >= limit || !(cell instanceof String text) || text.length() > LONGEST) {
      table = new Object[0];
      return;
    }
    all.add(value);
    if (8 * all.size() > table.length) {
      @Nullable Object[] old = table;
      table = new Object[2 * old.length];
      for (int i = 0; i < old.length; i += 2) {
        if (old[i] instanceof String known) {
          put(known, old[i + 1]);
        }
      }
    }
    put(text, value);
  }

  /** All that it has taken, in that order, even if it has given up since. */
  public List<T> values() {
    return List.copyOf(all);
  }

  private void put(String text, @Nullable Object value) {
    int place = place(text);
    if (place >= 0) {
      table[place] = text;
      table[place + 1] = value;
    }
  }

  /** Where the text is, or else where it would go, or -1. */
  @SuppressWarnings("ReferenceEquality")
  private int place(String text) {
    int first = (text.hashCode() * 0x9E3779B9) >>> 16;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
      int place = (2 * (first + tries)) & (table.length - 1);
      Object known = table[place];
      if (known == text || known == null) {
        return place;
      }
      if (text.equals(known)) {
        table[place] = text;
        return place;
      }
    }
    return -1;
  }
}
