package tensorlogit.input;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Counts the occurrences of something, and keeps the first for a message. */
final class Sighting implements Serializable {
  private static final long serialVersionUID = 1;

  private long count;
  private @Nullable Place place;
  private String text = "";

  void add(Place where, Object what) {
    if (count++ == 0) {
      place = where;
      text = what.toString();
    }
  }

  void merge(Sighting other) {
    count += other.count;
    if (other.place != null && (place == null || other.place.compareTo(place) < 0)) {
      place = other.place;
      text = other.text;
    }
  }

  long count() {
    return count;
  }

  boolean any() {
    return count > 0;
  }

  String text() {
    return text;
  }

  /** The first occurrence's file and line. */
  String where(Table table) {
    return place == null ? table.name() : table.locate(place);
  }
}
