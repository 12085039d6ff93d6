package tensorlogit.input.text;

import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.FormulaGuard;
import tensorlogit.input.cells.Words;

/**
 * Cuts the usual line straight from its bytes: ASCII, exactly as wide as the table, and with no
 * padding, guard or escape to remove. Any other is left to {@link Dialect}, which defines the
 * result.
 *
 * <p>Most columns repeat a few short values. Each gets the string that it got before, which spares
 * making and hashing another.
 */
final class PlainSplitter {
  private static final int SLOT_BITS = 14;
  private static final int LONGEST_REMEMBERED = 2 * Long.BYTES;

  /** A column is not worth remembering after so many new values, if they are a quarter of all. */
  private static final int PATIENCE = 1 << 12;

  /** Two for each slot: the bytes of its string, then zeros. */
  private final long[] keys = new long[2 << SLOT_BITS];

  private final String[] strings = new String[1 << SLOT_BITS];
  private long[] novelties = new long[0];
  private boolean[] varied = new boolean[0];
  private long lines;

  /** The cells of the ASCII line between two indexes, or null if it is not plain. */
  String @Nullable [] split(byte[] bytes, int from, int to, Dialect dialect, int width) {
    char separator = dialect.separator();
    boolean usual = separator != ' ' && separator <= 0x7F && !Words.isPadding(dialect.quote());
    if (!usual || to > bytes.length - LONGEST_REMEMBERED) {
      return null;
    }
    if (varied.length != width) {
      novelties = new long[width];
      varied = new boolean[width];
    }
    lines++;
    String[] cells = new String[width];
    int at = from;
    for (int column = 0; column < width; column++) {
      if (at > to) {
        return null;
      }
      int start = at;
      int end;
      if (at < to && bytes[at] == dialect.quote()) {
        start++;
        end = closingQuote(bytes, start, to, dialect);
        if (end < 0) {
          return null;
        }
        at = end + 2;
      } else {
        end = find(separator, bytes, at, to);
        at = end + 1;
      }
      if (start < end && !hasBareEnds(bytes[start], bytes[end - 1])) {
        return null;
      }
      cells[column] = start == end ? "" : string(bytes, start, end - start, column);
    }
    return at > to ? cells : null;
  }

  private static boolean hasBareEnds(byte first, byte last) {
    return !Words.isPadding((char) first)
        && !Words.isPadding((char) last)
        && first != FormulaGuard.MARK;
  }

  /** Its index, or -1 unless it is the next quote or escape and ends the cell. */
  private static int closingQuote(byte[] bytes, int from, int to, Dialect dialect) {
    int end = find(dialect.quote(), bytes, from, to);
    boolean endsCell = end + 1 == to || (end < to && bytes[end + 1] == dialect.separator());
    boolean escapes = dialect.escape() <= 0x7F && find(dialect.escape(), bytes, from, end) < end;
    return endsCell && !escapes && dialect.quote() != dialect.separator() ? end : -1;
  }

  /** The index of an ASCII character, or {@code to}. */
  private static int find(char wanted, byte[] bytes, int from, int to) {
    int at = from;
    int place;
    do {
      place = EightBytes.indexOf(wanted, EightBytes.at(bytes, at));
      at += place;
    } while (place == Long.BYTES && at < to);
    return Math.min(at, to);
  }

  private String string(byte[] bytes, int from, int length, int column) {
    if (length > LONGEST_REMEMBERED || varied[column]) {
      return new String(bytes, from, length, StandardCharsets.ISO_8859_1);
    }
    // No plain cell ends with a zero byte, so these also tell its length.
    long head = EightBytes.first(length, EightBytes.at(bytes, from));
    long tail = EightBytes.first(length - Long.BYTES, EightBytes.at(bytes, from + Long.BYTES));
    int slot = (int) (((head + 31 * tail) * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - SLOT_BITS));
    if (((keys[2 * slot] ^ head) | (keys[2 * slot + 1] ^ tail)) != 0) {
      varied[column] = ++novelties[column] > Math.max(PATIENCE, lines / 4);
      keys[2 * slot] = head;
      keys[2 * slot + 1] = tail;
      strings[slot] = new String(bytes, from, length, StandardCharsets.ISO_8859_1);
    }
    return strings[slot];
  }
}
