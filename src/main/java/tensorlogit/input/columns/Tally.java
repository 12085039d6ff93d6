package tensorlogit.input.columns;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;

/** Counts distinct values. Beyond a limit on their number or total length, it forgets them all. */
final class Tally implements Serializable {
  private static final long serialVersionUID = 1;

  /** The mean length that a full tally may have; beyond it the values are sentences. */
  private static final int CHARACTERS_PER_VALUE = 100;

  /** How many rows hold a value: in all, and among those that the fit will use. */
  static final class Count implements Serializable {
    private static final long serialVersionUID = 1;
    long all;
    long kept;
  }

  private final HashMap<String, Count> counts = new HashMap<>();
  private final int limit;
  private long characters;
  private boolean overflowed;

  Tally(int limit) {
    this.limit = limit;
  }

  void add(String value, long all, long kept) {
    if (overflowed) {
      return;
    }
    Count count = counts.get(value);
    if (count == null) {
      if (counts.size() >= limit
          || characters + value.length() > (long) limit * CHARACTERS_PER_VALUE) {
        overflow();
        return;
      }
      characters += value.length();
      count = new Count();
      counts.put(value, count);
    }
    count.all += all;
    count.kept += kept;
  }

  private void overflow() {
    overflowed = true;
    counts.clear();
  }

  void merge(Tally other) {
    if (other.overflowed) {
      overflow();
    }
    other.counts.forEach((value, count) -> add(value, count.all, count.kept));
  }

  boolean overflowed() {
    return overflowed;
  }

  /** After an overflow, the limit. */
  int size() {
    return overflowed ? limit : counts.size();
  }

  Map<String, Count> counts() {
    return counts;
  }
}
