package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.kernel.wide.IndicatorSample;
import tensorlogit.logistic.problem.LogisticObjective;

/**
 * Finds a {@link Forest} in a sample of rows. The commonest columns come first, and each takes as
 * its parent one that has no child yet in nearly all its rows. A wrong parent costs only time.
 */
final class ForestFinder {
  /** The most rows that vote on a parent, and the share of them that must agree. */
  private static final int VOTERS = 64;

  private static final double AGREEMENT = 0.85;

  /** Enough to place the columns behind most entries. */
  static final int SAMPLE_ENTRIES = 1 << 19;

  /** The most that a hashed indicator counts up to. */
  private static final int MOST_COLLISIONS = 4;

  /**
   * Nesting must leave at most this share of the entries, since it rules out a {@link HeadBlock}.
   */
  private static final double LONGEST = 0.5;

  private final IndicatorSample sample;

  /** The sample by column: where each column's entries begin, their rows, and their places. */
  private final int[] starts;

  private final int[] rowOf;
  private final int[] entryOf;

  /** By entry: whether its column has had its turn, and has no child in this row. */
  private final boolean[] childless;

  private final int[] votes;
  private int saved;

  private ForestFinder(IndicatorSample sample, int features) {
    this.sample = sample;
    int[] columns = sample.columns();
    starts = new int[features + 1];
    for (int column : columns) {
      starts[column + 1]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    rowOf = new int[columns.length];
    entryOf = new int[columns.length];
    int[] next = starts.clone();
    for (int i = 0; i < sample.rows(); i++) {
      for (int e = sample.starts()[i]; e < sample.starts()[i + 1]; e++) {
        rowOf[next[columns[e]]] = i;
        entryOf[next[columns[e]]++] = e;
      }
    }
    childless = new boolean[columns.length];
    votes = new int[features];
  }

  /** In one pass. Empty unless it shortens the rows enough. */
  static Forest find(LogisticObjective objective) {
    DataSummary data = objective.design().data;
    PassRunner rows = objective.loss().runner;
    double entries = data.work().sparseEntries() + data.work().panelCells();
    double wanted = Math.min(SAMPLE_ENTRIES, rows.budget().result() / 32.0);
    IndicatorSample sample = IndicatorSample.of(rows, (int) Math.ceil(entries / wanted));
    Forest found =
        find(
            sample,
            data.features(),
            j -> data.least(j) == 0 && data.greatest(j) <= MOST_COLLISIONS,
            entries / data.rows() * sample.rows());
    return found.shortening() <= LONGEST ? found : Forest.NONE;
  }

  /** {@code entries} is about how many the sample's rows have in all, of any value. */
  static Forest find(IndicatorSample sample, int features, IntPredicate eligible, double entries) {
    ForestFinder finder = new ForestFinder(sample, features);
    int[] columns =
        IntStream.range(0, features)
            .filter(j -> finder.count(j) > 1 && eligible.test(j))
            .mapToLong(j -> (long) -finder.count(j) << Integer.SIZE | j)
            .sorted()
            .mapToInt(key -> (int) key)
            .toArray();
    int[] nodeOf = new int[features];
    int[] parents = new int[columns.length];
    for (int n = 0; n < columns.length; n++) {
      nodeOf[columns[n]] = n;
      int parent = finder.elect(columns[n]);
      finder.adopt(columns[n], parent);
      parents[n] = parent < 0 ? -1 : nodeOf[parent];
    }
    return new Forest(columns, parents, Math.max(0.1, 1 - finder.saved / entries));
  }

  private int count(int column) {
    return starts[column + 1] - starts[column];
  }

  /** The column with most votes, and among equals the rarest; or -1. */
  private int elect(int column) {
    int voters = Math.min(VOTERS, count(column));
    int best = -1;
    // The second round takes the votes back.
    for (int sign = 1; sign >= -1; sign -= 2) {
      for (int v = 0; v < voters; v++) {
        int row = rowOf[starts[column] + (int) ((long) v * count(column) / voters)];
        for (int e = sample.starts()[row]; e < sample.starts()[row + 1]; e++) {
          if (childless[e]) {
            int candidate = sample.columns()[e];
            votes[candidate] += sign;
            best = sign > 0 && beats(candidate, best) ? candidate : best;
          }
        }
      }
      best = sign > 0 && best >= 0 && votes[best] < AGREEMENT * voters ? -1 : best;
    }
    return best;
  }

  private boolean beats(int one, int other) {
    return other < 0
        || votes[one] > votes[other]
        || (votes[one] == votes[other] && count(one) < count(other));
  }

  private void adopt(int column, int parent) {
    for (int at = starts[column]; at < starts[column + 1]; at++) {
      childless[entryOf[at]] = true;
      if (parent >= 0) {
        int row = rowOf[at];
        int e =
            Arrays.binarySearch(
                sample.columns(), sample.starts()[row], sample.starts()[row + 1], parent);
        boolean vanishes = e >= 0 && childless[e];
        saved += vanishes ? 1 : -1;
        if (vanishes) {
          childless[e] = false;
        }
      }
    }
  }
}
