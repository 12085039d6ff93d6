package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Nesting;

/**
 * Columns that mostly imply another, as an item does its brand. In {@link Nesting nested rows} a
 * column's coefficient is the sum of its own and its ancestors'.
 *
 * @param columns each node's column, every parent before its children
 * @param parents each node's parent among the nodes, or -1
 * @param shortening about the share of their entries that nested rows keep
 */
record Forest(int[] columns, int[] parents, double shortening) {
  static final Forest NONE = new Forest(new int[0], new int[0], 1);

  int size() {
    return columns.length;
  }

  /**
   * Over only these ascending columns, numbered from 0. A node hangs from its nearest kept
   * ancestor.
   */
  Forest over(int[] kept) {
    int[] heir = new int[size()];
    int[] keptColumns = new int[size()];
    int[] keptParents = new int[size()];
    int count = 0;
    for (int n = 0; n < size(); n++) {
      int place = Arrays.binarySearch(kept, columns[n]);
      heir[n] = parents[n] < 0 ? -1 : heir[parents[n]];
      if (place >= 0) {
        keptColumns[count] = place;
        keptParents[count] = heir[n];
        heir[n] = count++;
      }
    }
    return new Forest(
        Arrays.copyOf(keptColumns, count), Arrays.copyOf(keptParents, count), shortening);
  }

  Nesting nesting(double[] centre) {
    int[] children = IntStream.range(0, size()).filter(n -> parents[n] >= 0).toArray();
    return new Nesting(
        centre,
        Arrays.stream(children).map(n -> columns[n]).toArray(),
        Arrays.stream(children).map(n -> columns[parents[n]]).toArray());
  }

  /** Turns coefficients into those of the nested rows, in place. */
  void addAncestors(double[] coefficients) {
    for (int n = 0; n < size(); n++) {
      if (parents[n] >= 0) {
        coefficients[columns[n]] += coefficients[columns[parents[n]]];
      }
    }
  }

  /** Turns the nested rows' column sums into those of the rows themselves, in place. */
  void addDescendants(double[] sums) {
    for (int n = size() - 1; n >= 0; n--) {
      if (parents[n] >= 0) {
        sums[columns[parents[n]]] += sums[columns[n]];
      }
    }
  }
}
