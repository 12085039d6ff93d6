package tensorlogit.kernel.pass;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.BadRowException;

/**
 * The weighted mean, squared deviations and range of each column that occurs. Any other column is
 * all zeros, and takes no memory. Runs of blocks, and partitions, are joined by Chan's pairwise
 * formula.
 *
 * @param features the vectors' size
 * @param columns those that occur, ascending
 * @param values for each of them, the four moments side by side
 */
record ColumnMoments(int features, double weight, int[] columns, double[] values)
    implements Serializable {
  static final int MEAN = 0;
  static final int SQUARES = 1;
  static final int LEAST = 2;
  static final int GREATEST = 3;
  static final int EACH = 4;

  static final int BYTES_PER_COLUMN = Integer.BYTES + EACH * Double.BYTES;

  static final ColumnMoments NONE = new ColumnMoments(0, 0, new int[0], new double[0]);

  double get(int column, int moment) {
    return at(columns.length == features ? column : Arrays.binarySearch(columns, column), moment);
  }

  private double at(int place, int moment) {
    return place < 0 ? 0 : values[EACH * place + moment];
  }

  ColumnMoments merge(ColumnMoments other) {
    if (other.weight == 0 || weight == 0) {
      return other.weight == 0 ? this : other;
    }
    if (features != other.features) {
      throw BadRowException.unequalSizes(features, other.features);
    }
    int[] all = union(columns, other.columns);
    double[] joined = new double[EACH * all.length];
    double share = other.weight / (weight + other.weight);
    for (int place = 0, mine = 0, theirs = 0; place < all.length; place++) {
      int a = mine < columns.length && columns[mine] == all[place] ? mine++ : -1;
      int b = theirs < other.columns.length && other.columns[theirs] == all[place] ? theirs++ : -1;
      double gap = other.at(b, MEAN) - at(a, MEAN);
      int to = EACH * place;
      joined[to + MEAN] = at(a, MEAN) + share * gap;
      joined[to + SQUARES] = at(a, SQUARES) + (other.at(b, SQUARES) + gap * gap * weight * share);
      joined[to + LEAST] = Math.min(at(a, LEAST), other.at(b, LEAST));
      joined[to + GREATEST] = Math.max(at(a, GREATEST), other.at(b, GREATEST));
    }
    return new ColumnMoments(features, weight + other.weight, all, joined);
  }

  private static int[] union(int[] one, int[] other) {
    int[] all = new int[one.length + other.length];
    int count = 0;
    for (int a = 0, b = 0; a < one.length || b < other.length; count++) {
      int left = a < one.length ? one[a] : Integer.MAX_VALUE;
      int right = b < other.length ? other[b] : Integer.MAX_VALUE;
      all[count] = Math.min(left, right);
      a += left <= right ? 1 : 0;
      b += right <= left ? 1 : 0;
    }
    return Arrays.copyOf(all, count);
  }

  /** Without the columns outside a range. */
  ColumnMoments between(int from, int to) {
    int first = firstFrom(from);
    int end = firstFrom(to);
    return end - first == columns.length
        ? this
        : new ColumnMoments(
            features,
            weight,
            Arrays.copyOfRange(columns, first, end),
            Arrays.copyOfRange(values, EACH * first, EACH * end));
  }

  private int firstFrom(int column) {
    int place = Arrays.binarySearch(columns, column);
    return place < 0 ? -place - 1 : place;
  }

  /** With the moments of later columns, over the same rows. */
  ColumnMoments followedBy(ColumnMoments later) {
    int[] all = union(columns, later.columns);
    double[] joined = Arrays.copyOf(values, EACH * all.length);
    System.arraycopy(later.values, 0, joined, values.length, later.values.length);
    return new ColumnMoments(features, weight, all, joined);
  }

  /** The moments of these ascending columns alone, numbered from 0. */
  ColumnMoments renumbered(int[] kept) {
    double[] chosen = new double[EACH * kept.length];
    for (int a = 0, place = 0; a < kept.length; a++) {
      while (place < columns.length && columns[place] < kept[a]) {
        place++;
      }
      if (place < columns.length && columns[place] == kept[a]) {
        System.arraycopy(values, EACH * place, chosen, EACH * a, EACH);
      }
    }
    return new ColumnMoments(
        kept.length, weight, IntStream.range(0, kept.length).toArray(), chosen);
  }
}
