package tensorlogit.kernel.block;

import java.util.Arrays;

/**
 * Numbers columns 0, 1 and so on in the order in which they are first met, in memory that follows
 * their count and not the vectors' size. The JDK's maps would box each of millions of entries.
 */
public final class ColumnSlots {
  private static final int FIRST_CAPACITY = 1 << 10;

  private final int features;

  /** Open addressing: a column plus 1 and its slot, side by side. Empty once {@link #direct}. */
  private int[] table = new int[0];

  /** Each column's slot plus 1. It takes over as soon as it is no larger than the table. */
  private int[] direct = new int[0];

  private int shift;
  private int[] columns = new int[16];
  private int size;

  /** For columns below {@code features}. */
  public ColumnSlots(int features) {
    this.features = features;
    resize(FIRST_CAPACITY);
  }

  /** Gives each of {@code columns} its place among them. */
  public static ColumnSlots of(int features, int[] columns) {
    ColumnSlots slots = new ColumnSlots(features);
    for (int column : columns) {
      slots.add(column);
    }
    return slots;
  }

  public int size() {
    return size;
  }

  public int column(int slot) {
    return columns[slot];
  }

  /** The columns met so far, ascending. */
  public int[] sorted() {
    int[] sorted = Arrays.copyOf(columns, size);
    Arrays.sort(sorted);
    return sorted;
  }

  /** The column's slot, or -1. */
  public int find(int column) {
    return (column < direct.length ? direct[column] : table[probe(column) + 1]) - 1;
  }

  /** The column's slot, which is new if the column is. */
  public int add(int column) {
    int slot = find(column);
    return slot >= 0 ? slot : append(column);
  }

  private int append(int column) {
    if (size == columns.length) {
      columns = Arrays.copyOf(columns, 2 * size);
    }
    columns[size] = column;
    put(size++);
    if (table.length > 0 && 4 * size > table.length) {
      resize(2 * table.length);
    }
    return size - 1;
  }

  private void put(int slot) {
    int column = columns[slot];
    if (table.length == 0) {
      direct[column] = slot + 1;
    } else {
      int at = probe(column);
      table[at] = column + 1;
      table[at + 1] = slot + 1;
    }
  }

  private int probe(int column) {
    int at = (column * 0x9E3779B9) >>> shift << 1;
    while (table[at] != column + 1 && table[at] != 0) {
      at = (at + 2) & (table.length - 1);
    }
    return at;
  }

  private void resize(int capacity) {
    boolean small = features <= 2L * capacity;
    direct = new int[small ? features : 0];
    table = new int[small ? 0 : 2 * capacity];
    shift = Integer.numberOfLeadingZeros(capacity) + 1;
    for (int slot = 0; slot < size; slot++) {
      put(slot);
    }
  }
}
