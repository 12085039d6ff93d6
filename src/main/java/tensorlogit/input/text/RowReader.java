package tensorlogit.input.text;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.text.TextRow.Standing;

/**
 * The rows that begin before a given byte. Those that could be a footer are held back until it is
 * seen whether data or the end of the file follows them.
 */
public final class RowReader {
  /** More notes than this are no footer. */
  private static final int LONGEST_FOOTER = 50;

  private static final int MOST_HELD = 1000;

  /** So many rows that begin with the same word, such as "Total", make it a level. */
  private static final int LEVEL_ROWS = 3;

  /**
   * The lines that were left out below the table: the first one's number and text, and how many
   * hold something.
   */
  public record Skipped(long line, String text, int count) implements Serializable {}

  /** Where the rows end: at which byte, and after how many lines. */
  public record End(long position, long lines) {}

  private final RowParser parser;
  private final LineReader lines;
  private final long limit;
  private final Deque<TextRow> held = new ArrayDeque<>();
  private final List<TextRow> notes = new ArrayList<>();
  private final Set<Standing> seenInsideTable = EnumSet.noneOf(Standing.class);
  private @Nullable End end;
  private @Nullable Skipped skipped;

  public RowReader(RowParser parser, LineReader lines, long limit) {
    this.parser = parser;
    this.lines = lines;
    this.limit = limit;
  }

  /** The next row, or null after the last. */
  public @Nullable TextRow next() throws IOException {
    if (held.isEmpty() && end == null) {
      readOn();
    }
    TextRow row = held.poll();
    if (row != null && row.fault() != null) {
      throw row.fault();
    }
    return row;
  }

  /** Reads up to a row that is surely data. To see one it may look beyond the limit. */
  private void readOn() throws IOException {
    notes.clear();
    boolean afterGap = false;
    while (held.size() < MOST_HELD) {
      if (end == null && lines.position() >= limit) {
        end = here();
      }
      if (end != null && held.isEmpty()) {
        return;
      }
      TextRow row;
      try {
        String line = lines.next();
        if (line == null) {
          endOfFile();
          return;
        }
        row = parser.parse(line, lines);
      } catch (MalformedText e) {
        row = new TextRow(e.line(), new Object[0], new Object[0], Standing.DATA, e);
      }
      if (row != null && end == null) {
        held.add(row);
      }
      if (row == null || row.standing() == Standing.EMPTY) {
        afterGap = true;
      } else if (mayBeFooter(row, afterGap)) {
        notes.add(row);
      } else {
        break;
      }
    }
    for (int i = 0; i < notes.size(); i++) {
      seenInsideTable.add(notes.get(i).standing());
    }
  }

  private boolean mayBeFooter(TextRow row, boolean afterGap) {
    boolean placed =
        switch (row.standing()) {
          case DATA, EMPTY -> false;
          case TOTAL, NOTE -> true;
          case PHRASE -> afterGap || !notes.isEmpty();
          case SEQUEL -> !notes.isEmpty();
        };
    return placed
        && notes.size() < LONGEST_FOOTER
        && !seenInsideTable.contains(row.standing())
        && (row.fault() != null
            || notes.stream().filter(note -> start(note).equals(start(row))).count() + 1
                < LEVEL_ROWS);
  }

  private void endOfFile() {
    if (!notes.isEmpty()) {
      skipped = new Skipped(notes.get(0).line(), start(notes.get(0)), notes.size());
      held.clear();
    }
    end = end == null || skipped != null ? here() : end;
  }

  private static String start(TextRow row) {
    return Footer.firstFilled(Arrays.asList(row.values()));
  }

  private End here() {
    return new End(lines.position(), lines.count());
  }

  /** Complete after the last row. */
  public End end() {
    return end == null ? here() : end;
  }

  /** The footer, if the last row was followed by one. */
  public @Nullable Skipped skipped() {
    return skipped;
  }
}
