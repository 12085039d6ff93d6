package tensorlogit.input.formats;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.spark.ml.linalg.SparseVector;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Words;
import tensorlogit.input.text.Lines;
import tensorlogit.input.text.MalformedText;
import tensorlogit.input.text.RowParser;
import tensorlogit.input.text.TextRow;

/**
 * Lines of the form {@code label qid:n index:value ... # comment}. A row is its label, null if the
 * line has none, and a vector that keeps the indexes as they are written.
 *
 * @param skip the lines to pass over at the top of each file
 */
public record LibsvmParser(int skip) implements RowParser {
  private static final Pattern BLANKS = Pattern.compile("\\s+");
  private static final Pattern PAIR = Pattern.compile("(qid|[+-]?\\d+):[^,;|\"]*");

  /** Whether most of the words after the labels are pairs. */
  public static boolean recognises(List<String> sample) {
    long pairs = 0;
    long others = 0;
    for (String line : sample) {
      String[] words = BLANKS.split(Words.tidy(line, 0, endOfData(line)), 50);
      for (int i = 0; i < Math.min(words.length, 49); i++) {
        if (PAIR.matcher(words[i]).matches()) {
          pairs++;
        } else if (i > 0 || words[i].contains(",")) {
          others++;
        }
      }
    }
    return pairs > 0 && pairs >= others && (others == 0 || !hasHeader(sample));
  }

  /** A table with a column of times has pairs too, but its first line has only names. */
  private static boolean hasHeader(List<String> sample) {
    String first = sample.get(0);
    return endOfData(first) > 0 && !first.contains(":") && BLANKS.matcher(first.strip()).find();
  }

  @Override
  public @Nullable TextRow parse(String line, Lines more) throws MalformedText {
    int end = endOfData(line);
    int capacity = 0;
    for (int i = line.indexOf(':'); i >= 0 && i < end; i = line.indexOf(':', i + 1)) {
      capacity++;
    }
    Pairs pairs = new Pairs(Math.min(capacity, end / 3), more.count());
    String label = null;
    int words = 0;
    int afterLabel = 0;
    for (int at = 0; at < end; at++) {
      int from = at;
      int colon = -1;
      for (; at < end && !Words.isPadding(line.charAt(at)); at++) {
        colon = colon < 0 && line.charAt(at) == ':' ? at : colon;
      }
      if (at == from) {
        continue;
      }
      if (words++ == 0 && colon < 0) {
        label = Words.tidy(line, from, at);
        afterLabel = at;
        if (label.contains(",")) {
          throw new MalformedText(
              more.count(),
              Words.quote(label)
                  + " is not one label. A LIBSVM row here has a single label, then index:value pairs.");
        }
      } else if (!line.startsWith("qid:", from)) {
        pairs.add(line, from, colon, at);
      } else if (Double.isNaN(NumberText.parseStrictly(line, colon + 1, at))) {
        throw pairs.fault(line, from, at, "is not a query id.");
      }
    }
    if (words == 0) {
      return null;
    }
    return TextRow.data(
        more.count(),
        new @Nullable Object[] {label, pairs.toVector()},
        new @Nullable Object[] {label, line.substring(afterLabel).strip()});
  }

  private static int endOfData(String line) {
    int comment = line.indexOf('#');
    return comment < 0 ? line.length() : comment;
  }

  /** The pairs of one line. */
  private static final class Pairs {
    private final int[] indexes;
    private final double[] values;
    private final long lineNumber;
    private int size;
    private boolean ascending = true;

    Pairs(int capacity, long lineNumber) {
      this.indexes = new int[capacity];
      this.values = new double[capacity];
      this.lineNumber = lineNumber;
    }

    void add(String line, int from, int colon, int to) throws MalformedText {
      if (colon <= from) {
        throw fault(line, from, to, "is not an index:value pair.");
      }
      long index = 0;
      for (int i = from; i < colon; i++) {
        if (!NumberText.isDigit(line.charAt(i))) {
          throw fault(line, from, to, "has an index that is not a whole number from 0 up.");
        }
        index = 10 * index + (line.charAt(i) - '0');
        if (index > InputLimits.FEATURE_INDEX) {
          throw fault(
              line, from, to, "has an index above the limit of " + InputLimits.FEATURE_INDEX + ".");
        }
      }
      double value = NumberText.parseStrictly(line, colon + 1, to);
      if (!Double.isFinite(value)) {
        throw fault(line, from, to, "has a value that is not a finite number.");
      }
      ascending &= size == 0 || index > indexes[size - 1];
      indexes[size] = (int) index;
      values[size++] = value;
    }

    MalformedText fault(String line, int from, int to, String what) {
      return new MalformedText(lineNumber, Words.quote(line.substring(from, to)) + " " + what);
    }

    SparseVector toVector() throws MalformedText {
      int[] sortedIndexes = Arrays.copyOf(indexes, size);
      double[] sortedValues = Arrays.copyOf(values, size);
      if (!ascending) {
        Arrays.sort(sortedIndexes);
        for (int i = 0; i < size; i++) {
          if (i > 0 && sortedIndexes[i] == sortedIndexes[i - 1]) {
            throw new MalformedText(lineNumber, "index " + sortedIndexes[i] + " is repeated.");
          }
          sortedValues[Arrays.binarySearch(sortedIndexes, indexes[i])] = values[i];
        }
      }
      int width = size == 0 ? 0 : sortedIndexes[size - 1] + 1;
      return new SparseVector(width, sortedIndexes, sortedValues);
    }
  }
}
