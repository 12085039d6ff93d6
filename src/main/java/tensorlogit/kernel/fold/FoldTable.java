package tensorlogit.kernel.fold;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Pass;

/**
 * The fold behind each tag of a block. Partition p deals its rows into the piles p K to p K + K -
 * 1, and knows nothing of the other partitions. Only the driver can match their piles so that a
 * rare class is spread evenly, and doing it by a table saves reading the rows twice.
 */
public record FoldTable(int folds, int[] foldOfTag) implements Serializable {
  /** Labels from this one on are counted as one class. */
  private static final int MOST_COUNTED = 255;

  /** For blocks that are tagged with their folds. */
  public static FoldTable given(int folds) {
    return new FoldTable(folds, IntStream.range(0, folds).toArray());
  }

  /**
   * Gives each partition's fullest pile to the emptiest fold, and so on, judging by the rarest
   * class first. The folds' counts of that class then differ by 1 at most.
   */
  public static FoldTable balanced(int folds, Piles piles) {
    long[] none = new long[0];
    long[] totals = piles.rows.values().stream().reduce(none, FoldTable::plus);
    int[] rarestFirst = sorted(totals.length, Comparator.comparingLong(k -> totals[k]));
    Comparator<long[]> emptiest =
        Comparator.comparing(
            rows ->
                Arrays.stream(rarestFirst).mapToLong(k -> k < rows.length ? rows[k] : 0).toArray(),
            Arrays::compare);
    long[][] filled = new long[folds][0];
    int[] table = new int[piles.rows.isEmpty() ? 0 : (piles.rows.lastKey() / folds + 1) * folds];
    for (int first = 0; first < table.length; first += folds) {
      long[][] dealt =
          IntStream.range(first, first + folds)
              .mapToObj(tag -> piles.rows.getOrDefault(tag, none))
              .toArray(long[][]::new);
      int[] givers = sorted(folds, Comparator.comparing(pile -> dealt[pile], emptiest.reversed()));
      int[] takers = sorted(folds, Comparator.comparing(fold -> filled[fold], emptiest));
      for (int rank = 0; rank < folds; rank++) {
        table[first + givers[rank]] = takers[rank];
        filled[takers[rank]] = plus(filled[takers[rank]], dealt[givers[rank]]);
      }
    }
    return new FoldTable(folds, table);
  }

  int foldOf(Block block) {
    return foldOfTag[block.fold()];
  }

  private static int[] sorted(int count, Comparator<Integer> order) {
    return IntStream.range(0, count).boxed().sorted(order).mapToInt(i -> i).toArray();
  }

  private static long[] plus(long[] one, long[] other) {
    long[] sum = Arrays.copyOf(one, Math.max(one.length, other.length));
    for (int k = 0; k < other.length; k++) {
      sum[k] += other[k];
    }
    return sum;
  }

  /** The rows of each class under each tag. */
  public record Piles(NavigableMap<Integer, long[]> rows) implements Pass.Result<Piles> {
    @Override
    public Piles merge(Piles other) {
      other.rows.forEach((tag, counts) -> rows.merge(tag, counts, FoldTable::plus));
      return this;
    }
  }

  /** The pass that finds the {@link Piles}. */
  public record Count() implements Pass<Piles> {
    @Override
    public Piles sum(Iterator<Block> blocks) {
      NavigableMap<Integer, long[]> rows = new TreeMap<>();
      blocks.forEachRemaining(block -> rows.merge(block.fold(), classes(block), FoldTable::plus));
      return new Piles(rows);
    }

    private static long[] classes(Block block) {
      long[] counts = new long[0];
      for (int label : block.extras.labels) {
        int k = Math.min(label, MOST_COUNTED);
        counts = k < counts.length ? counts : Arrays.copyOf(counts, k + 1);
        counts[k]++;
      }
      return counts;
    }

    /** The results are joined and not added, so merging them early would save nothing. */
    @Override
    public long resultBytes() {
      return 0;
    }

    @Override
    public String description() {
      return "count the classes";
    }
  }
}
