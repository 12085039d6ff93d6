package tensorlogit.input.cells;

import java.io.Serializable;
import java.util.Comparator;

/**
 * Where a row stands. A task cannot know how many lines precede its piece of a file, so it counts
 * from the start of that piece, and {@link Table#locate} adds the rest.
 *
 * @param offset the byte at which the piece starts
 * @param line the line in that piece, from 1
 */
public record Place(String file, long offset, long line)
    implements Serializable, Comparable<Place> {
  private static final Comparator<Place> ORDER =
      Comparator.comparing(Place::file)
          .thenComparingLong(Place::offset)
          .thenComparingLong(Place::line);

  @Override
  public int compareTo(Place other) {
    return ORDER.compare(this, other);
  }
}
