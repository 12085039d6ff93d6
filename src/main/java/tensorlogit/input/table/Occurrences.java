package tensorlogit.input.table;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.Place;

/** Counts the occurrences of something, and keeps the first for a message. */
public final class Occurrences implements Serializable {
  private static final long serialVersionUID = 1;

  private long count;
  private @Nullable Place place;
  private String text = "";

  public void add(Place where, Object what) {
    add(where, what, 1);
  }

  public void add(Place where, Object what, long times) {
    if (count == 0) {
      place = where;
      text = what.toString();
    }
    count += times;
  }

  public void merge(Occurrences other) {
    count += other.count;
    if (other.place != null && (place == null || other.place.compareTo(place) < 0)) {
      place = other.place;
      text = other.text;
    }
  }

  public long count() {
    return count;
  }

  public boolean any() {
    return count > 0;
  }

  public String text() {
    return text;
  }

  /** The first occurrence's file and line. */
  public String where(Table table) {
    return place == null ? table.name() : table.locate(place);
  }
}
