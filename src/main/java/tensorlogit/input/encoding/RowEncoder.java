package tensorlogit.input.encoding;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.Cells;
import tensorlogit.input.cells.MissingWords;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.TextMemo;
import tensorlogit.input.columns.ColumnProfile;
import tensorlogit.input.columns.SideColumn;

/**
 * An encoding, bound to the columns of one table that a survey has passed. Each task has a copy.
 */
public final class RowEncoder implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * Where a column is in this table, and how it is written there.
   *
   * @param indexBase what to take off the indexes of a vector
   * @param aliases cells, and the model's way to write the same value
   */
  public record Source(int column, char decimal, int indexBase, Map<String, String> aliases)
      implements Serializable {
    public static Source of(ColumnProfile column) {
      return of(column, Map.of());
    }

    public static Source of(ColumnProfile column, Map<String, String> aliases) {
      return new Source(column.index(), column.decimal(), 0, aliases);
    }
  }

  private record Bound(Term term, Source source, int offset, Map<String, Integer> levels)
      implements Serializable {}

  /** What a cell that is neither missing nor unseen adds to a row. */
  private record Feature(int index, double value) {}

  private final Labels labels;
  private final @Nullable Source label;
  private final boolean numericLabel;
  private final EnumMap<SideColumn, Source> sides = new EnumMap<>(SideColumn.class);
  private final Bound[] terms;
  private final MissingWords missingWords;
  private final int width;
  private transient @Nullable List<TextMemo<Feature>> memos;

  /** The sources are those of the encoding's terms, in order. */
  public RowEncoder(
      Encoding encoding,
      @Nullable Source label,
      Map<SideColumn, Source> sides,
      List<Source> sources) {
    this.labels = encoding.label();
    this.label = label;
    this.numericLabel = encoding.hasNumericLabel();
    this.sides.putAll(sides);
    this.missingWords = new MissingWords(encoding.missingWords());
    this.terms = new Bound[sources.size()];
    int offset = 0;
    for (int i = 0; i < terms.length; i++) {
      Term term = encoding.terms().get(i);
      Map<String, Integer> levels = new HashMap<>();
      if (term instanceof Term.Category category) {
        category.levels().forEach(level -> levels.put(level, levels.size()));
      }
      terms[i] = new Bound(term, sources.get(i), offset, levels);
      offset += term.width();
    }
    this.width = offset;
  }

  public EncodedRow encode(Cells row) {
    List<String> missing = new ArrayList<>(0);
    List<String> unseen = new ArrayList<>(0);
    Entries entries = new Entries(terms.length);
    if (memos == null) {
      memos =
          Stream.generate(() -> new TextMemo<Feature>(terms.length)).limit(terms.length).toList();
    }
    for (int i = 0; i < terms.length; i++) {
      Bound bound = terms[i];
      TextMemo<Feature> memo = memos.get(i);
      Object written = row.values()[bound.source().column()];
      Feature feature = memo.find(written);
      if (feature != null) {
        entries.add(feature.index(), feature.value());
        continue;
      }
      Term term = bound.term();
      Object cell = cell(row, bound.source());
      boolean known = true;
      if (term instanceof Term.Numeric numeric) {
        double value = number(cell, bound.source());
        cell = Double.isNaN(value) ? null : cell;
        feature = new Feature(bound.offset(), cell == null ? numeric.mean() : value);
      } else if (term instanceof Term.Category category) {
        Integer level =
            cell == null
                ? null
                : bound.levels().get(category.match().key(cell, bound.source().decimal()));
        known = cell == null || level != null;
        int index = level == null ? category.commonest() : level;
        feature =
            new Feature(
                bound.offset() + index - category.firstLevel(),
                index < category.firstLevel() ? 0 : 1);
      } else if (cell instanceof Vector vector) {
        known = entries.addAll(vector, bound);
      }
      if (feature != null) {
        entries.add(feature.index(), feature.value());
      }
      if (cell == null) {
        missing.add(term.column());
      } else if (!known) {
        unseen.add(term.column());
      } else if (feature != null && written != null && memo.isOpen()) {
        memo.remember(written, feature);
      }
    }
    return new EncodedRow(entries.toVector(width), values(row), missing, unseen);
  }

  public RowValues values(Cells row) {
    return new RowValues(
        label(row),
        side(row, SideColumn.WEIGHT, 1),
        side(row, SideColumn.OFFSET, 0),
        side(row, SideColumn.TRIALS, 1),
        cluster(row));
  }

  private double label(Cells row) {
    Object cell = label == null ? null : cell(row, label);
    if (label == null || cell == null) {
      return Double.NaN;
    }
    if (numericLabel) {
      return number(cell, label);
    }
    int index = labels.indexOf(cell, label.decimal());
    return index < 0 ? Double.NaN : index;
  }

  private double side(Cells row, SideColumn side, double absent) {
    Source source = sides.get(side);
    return source == null ? absent : number(cell(row, source), source);
  }

  private @Nullable String cluster(Cells row) {
    Source source = sides.get(SideColumn.CLUSTER);
    if (source == null) {
      return "";
    }
    Object cell = cell(row, source);
    return cell == null || MissingWords.isPlaceholder(cell.toString()) ? null : cell.toString();
  }

  private @Nullable Object cell(Cells row, Source source) {
    Object cell = row.values()[source.column()];
    if (cell == null || missingWords.test(cell)) {
      return null;
    }
    String alias = source.aliases().isEmpty() ? null : source.aliases().get(cell.toString());
    return alias == null ? cell : alias;
  }

  /** NaN for a missing value or a placeholder; the survey has refused every other word. */
  private static double number(@Nullable Object cell, Source source) {
    if (cell instanceof Number number) {
      return number.doubleValue();
    }
    return cell == null ? Double.NaN : NumberText.parse(cell.toString(), source.decimal());
  }

  /** A row's features that are not zero, in order. */
  private static final class Entries {
    private int[] indexes;
    private double[] values;
    private int size;

    Entries(int capacity) {
      indexes = new int[capacity];
      values = new double[capacity];
    }

    void add(int index, double value) {
      // Without a branch, at which the processor could only guess. There is room for every zero.
      indexes[size] = index;
      values[size] = value;
      size += value != 0 ? 1 : 0;
    }

    /** Adds the elements that the term has room for, and says whether those were all. */
    boolean addAll(Vector vector, Bound bound) {
      int[] stored = vector instanceof SparseVector sparse ? sparse.indices() : null;
      double[] elements =
          vector instanceof SparseVector sparse ? sparse.values() : vector.toArray();
      indexes = Arrays.copyOf(indexes, indexes.length + elements.length);
      values = Arrays.copyOf(values, indexes.length);
      boolean all = true;
      for (int i = 0; i < elements.length; i++) {
        int index = (stored == null ? i : stored[i]) - bound.source().indexBase();
        if (index < bound.term().width()) {
          add(bound.offset() + index, elements[i]);
        } else {
          all &= elements[i] == 0;
        }
      }
      return all;
    }

    /** In whichever form is smaller. */
    Vector toVector(int width) {
      if (3L * size < 2L * width) {
        return new SparseVector(width, Arrays.copyOf(indexes, size), Arrays.copyOf(values, size));
      }
      double[] dense = new double[width];
      for (int i = 0; i < size; i++) {
        dense[indexes[i]] = values[i];
      }
      return new DenseVector(dense);
    }
  }
}
