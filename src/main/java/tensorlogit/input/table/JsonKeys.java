package tensorlogit.input.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.Cells;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Place;
import tensorlogit.input.formats.JsonLinesParser;
import tensorlogit.input.formats.JsonLinesParser.Field;
import tensorlogit.input.formats.JsonLinesParser.Shape;
import tensorlogit.input.table.Table.CellType;
import tensorlogit.input.table.Table.Column;
import tensorlogit.input.text.MalformedText;

/**
 * The columns of JSON Lines. Any line may bring a new key, so finding them takes a scan of its own.
 */
final class JsonKeys implements Table.Findings<JsonKeys> {
  private static final long serialVersionUID = 1;
  private static final Comparator<Key> FIRST_SEEN =
      Comparator.<Key, Place>comparing(key -> key.place).thenComparingInt(key -> key.position);

  /** Where a key first stands and after which other, and what its values are. */
  private static final class Key implements Serializable {
    private static final long serialVersionUID = 1;
    final String name;
    final Place place;
    final int position;
    final @Nullable String after;
    final EnumSet<Shape> shapes = EnumSet.noneOf(Shape.class);
    boolean fractionsInText;

    Key(String name, Place place, int position, @Nullable String after) {
      this.name = name;
      this.place = place;
      this.position = position;
      this.after = after;
    }

    Key merge(Key other) {
      Key first = FIRST_SEEN.compare(this, other) <= 0 ? this : other;
      first.shapes.addAll(first == this ? other.shapes : shapes);
      first.fractionsInText = fractionsInText || other.fractionsInText;
      return first;
    }
  }

  private final HashMap<String, Key> keys = new HashMap<>();

  @Override
  public void add(Cells row) throws MalformedText {
    String after = null;
    int position = 0;
    for (Object cell : (List<?>) Objects.requireNonNull(row.values()[0])) {
      Field field = (Field) cell;
      Key key = keys.get(field.key());
      if (key == null) {
        key = new Key(field.key(), row.place(), position, after);
        keys.put(key.name, key);
      }
      if (field.shape() != Shape.NULL) {
        key.shapes.add(field.shape());
      }
      key.fractionsInText =
          key.fractionsInText
              || (field.shape() == Shape.TEXT
                  && field.value() instanceof String text
                  && (text.contains(".") || text.contains(","))
                  && NumberText.isNumber(text));
      after = key.name;
      position++;
    }
    if (keys.size() > InputLimits.COLUMNS) {
      throw new MalformedText(row.place().line(), JsonLinesParser.tooManyKeys());
    }
  }

  @Override
  public void merge(JsonKeys other) {
    // Beyond the limit the table is refused, whichever keys it has.
    if (keys.size() <= InputLimits.COLUMNS) {
      other.keys.forEach((name, key) -> keys.merge(name, key, Key::merge));
    }
  }

  /**
   * In the order of the lines. A key that the first line leaves out goes after its neighbour, not
   * last.
   */
  List<Column> columns(String table) {
    if (keys.isEmpty() || keys.size() > InputLimits.COLUMNS) {
      throw new InputException(
          table
              + ": "
              + (keys.isEmpty() ? "there are no rows of data." : JsonLinesParser.tooManyKeys()));
    }
    List<String> order = new ArrayList<>();
    keys.values().stream()
        .sorted(FIRST_SEEN)
        .forEach(
            key -> order.add(key.after == null ? 0 : order.lastIndexOf(key.after) + 1, key.name));
    boolean typed = keys.values().stream().anyMatch(key -> key.shapes.contains(Shape.NUMBER));
    return order.stream()
        .map(name -> Column.named(name, type(Objects.requireNonNull(keys.get(name)), typed)))
        .toList();
  }

  /** Strings of digits are codes, unless the writer put every number in quotes. */
  private static CellType type(Key key, boolean typed) {
    if (key.shapes.contains(Shape.NESTED) || key.shapes.contains(Shape.VECTOR)) {
      return key.shapes.equals(Set.of(Shape.VECTOR)) ? CellType.VECTOR : CellType.UNSUPPORTED;
    }
    if (key.shapes.equals(Set.of(Shape.NUMBER))) {
      return CellType.NUMBER;
    }
    return key.shapes.equals(Set.of(Shape.TEXT)) && typed && !key.fractionsInText
        ? CellType.TEXT
        : CellType.UNTYPED;
  }
}
