package tensorlogit.input.columns;

import java.io.Serializable;
import java.util.TreeSet;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import tensorlogit.input.cells.MissingWords;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Place;
import tensorlogit.input.table.Occurrences;

/** What one column holds. It judges nothing: that needs the whole column, and often the others. */
public final class ColumnSurvey implements Serializable {
  private static final long serialVersionUID = 1;

  public final Occurrences missing = new Occurrences();

  /** Words such as "None", whose meaning depends on the rest of the column. */
  final Occurrences placeholders = new Occurrences();

  /** The other cells that are no numbers, "inf" among them. */
  final Occurrences words = new Occurrences();

  /** The numbers with leading zeros. */
  final Occurrences padded = new Occurrences();

  final Occurrences infinite = new Occurrences();
  final TreeSet<Character> currencies = new TreeSet<>();
  final Tally numberValues;
  final Tally wordValues;
  private final NumberSurvey withPoint = new NumberSurvey();
  private final NumberSurvey withComma = new NumberSurvey();

  /** The vectors that store index 0. */
  final Occurrences indexZero = new Occurrences();

  public int longestVector;
  int shortestVector = Integer.MAX_VALUE;
  public long present;

  ColumnSurvey(int numberLimit, int wordLimit) {
    this.numberValues = new Tally(numberLimit);
    this.wordValues = new Tally(wordLimit);
  }

  public NumberSurvey numbers(char decimal) {
    return decimal == ',' ? withComma : withPoint;
  }

  /** Adds a cell that is not missing, for so many rows, of which so many are kept. */
  void add(Object cell, Place place, long rows, long kept) {
    present += rows;
    if (cell instanceof String text) {
      tally(
          text,
          !NumberText.beginsAsWord(text) && addNumber(text, place, rows, kept),
          place,
          rows,
          kept);
    } else if (cell instanceof Vector vector) {
      addVector(vector, place, rows);
    } else {
      tally(cell, addTyped((Number) cell, place, rows, kept), place, rows, kept);
    }
  }

  private void tally(Object cell, boolean isNumber, Place place, long rows, long kept) {
    if (!isNumber) {
      addWord(cell.toString(), place, rows, kept);
    } else if (!numberValues.overflowed()) {
      numberValues.add(cell.toString(), rows, kept);
    }
  }

  private void addWord(String word, Place place, long rows, long kept) {
    (MissingWords.isPlaceholder(word) ? placeholders : words).add(place, word, rows);
    if (NumberText.isInfinity(word)
        || (!NumberText.beginsAsWord(word) && Double.isInfinite(NumberText.parse(word, '.')))) {
      infinite.add(place, word, rows);
    }
    wordValues.add(word, rows, kept);
  }

  private void addVector(Vector vector, Place place, long rows) {
    longestVector = Math.max(longestVector, vector.size());
    shortestVector = Math.min(shortestVector, vector.size());
    if (vector instanceof SparseVector sparse
        && sparse.indices().length > 0
        && sparse.indices()[0] == 0) {
      indexZero.add(place, "", rows);
    }
  }

  private boolean addTyped(Number cell, Place place, long rows, long kept) {
    boolean finite = Double.isFinite(cell.doubleValue());
    if (finite) {
      withPoint.add(cell.doubleValue(), cell, place, rows, kept);
    }
    return finite;
  }

  private boolean addNumber(String cell, Place place, long rows, long kept) {
    double point = NumberText.parseBare(cell);
    boolean bare = !Double.isNaN(point);
    point = bare ? point : NumberText.parse(cell, '.');
    int lastPoint = cell.lastIndexOf('.');
    boolean hasComma = !bare && cell.indexOf(',') >= 0;
    double comma = point;
    if (hasComma || lastPoint >= 0) {
      comma = hasComma || isGroup(cell, lastPoint + 1) ? NumberText.parse(cell, ',') : Double.NaN;
    }
    boolean isPoint = Double.isFinite(point);
    boolean isComma = Double.isFinite(comma);
    if (isPoint) {
      withPoint.add(point, cell, place, rows, kept);
    }
    if (isComma) {
      withComma.add(comma, cell, place, rows, kept);
    }
    if (isPoint != isComma) {
      (isPoint ? withPoint : withComma).proof.add(place, cell, rows);
    } else if (!isPoint) {
      return false;
    } else if (point != comma) {
      (hasComma ? withComma : withPoint).ambiguous.add(place, cell, rows);
    }
    if (NumberText.hasLeadingZero(cell)) {
      padded.add(place, cell, rows);
    }
    if (!bare) {
      noteCurrency(cell.charAt(0));
      noteCurrency(cell.charAt(Math.min(1, cell.length() - 1)));
      noteCurrency(cell.charAt(cell.length() - 1));
    }
    return true;
  }

  /**
   * Whether three digits could stand here, and no fourth. It spares most numbers a second parse.
   */
  private static boolean isGroup(String cell, int from) {
    int end = from + 3;
    return end == cell.length() || (end < cell.length() && !NumberText.isDigit(cell.charAt(end)));
  }

  private void noteCurrency(char c) {
    if (NumberText.isCurrency(c)) {
      currencies.add(c);
    }
  }

  public static boolean isFinite(Vector vector) {
    double[] values =
        vector instanceof DenseVector dense ? dense.values() : ((SparseVector) vector).values();
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  void merge(ColumnSurvey other) {
    missing.merge(other.missing);
    placeholders.merge(other.placeholders);
    words.merge(other.words);
    infinite.merge(other.infinite);
    padded.merge(other.padded);
    currencies.addAll(other.currencies);
    numberValues.merge(other.numberValues);
    wordValues.merge(other.wordValues);
    withPoint.merge(other.withPoint);
    withComma.merge(other.withComma);
    indexZero.merge(other.indexZero);
    longestVector = Math.max(longestVector, other.longestVector);
    shortestVector = Math.min(shortestVector, other.shortestVector);
    present += other.present;
  }

  /** Whether some values are absent from the tallies. */
  public boolean overflowed() {
    return numberValues.overflowed() || wordValues.overflowed();
  }

  /** The distinct spellings, or the limit on them after an overflow. */
  public int distinct() {
    return numberValues.size() + wordValues.size();
  }
}
