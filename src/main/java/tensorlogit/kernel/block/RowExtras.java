package tensorlogit.kernel.block;

import java.io.Serializable;
import java.util.Arrays;

/**
 * What rows have besides their features. It travels with them from the packer into the block, so
 * that every pass finds it there. A class and not a record, because Kryo 4 cannot write records.
 */
public final class RowExtras implements Serializable {
  private static final long serialVersionUID = 1;
  private static final double[] ABSENT = {};

  public final int[] labels;

  /** Empty in a block whose weights are all 1. */
  public final double[] weights;

  // The parts of the rows' details. Each is empty in a block where it would be all 0.
  private double[] offsets = ABSENT;
  private double[] successes = ABSENT;
  private double[] trials = ABSENT;
  private long[] clusters = {};

  /** A buffer for so many rows. */
  RowExtras(int capacity) {
    this(new int[capacity], new double[capacity]);
  }

  private RowExtras(int[] labels, double[] weights) {
    this.labels = labels;
    this.weights = weights;
  }

  /** To be read only; empty if no row has one. */
  public double[] offsets() {
    return offsets;
  }

  /** Whether the labels are halves of counts or shares. */
  public boolean hasTrials() {
    return trials.length > 0;
  }

  public long cluster(int row) {
    return clusters.length == 0 ? 0 : clusters[row];
  }

  public RowDetails details(int row) {
    return offsets.length + trials.length + clusters.length == 0
        ? RowDetails.NONE
        : new RowDetails(at(offsets, row), at(successes, row), at(trials, row), cluster(row));
  }

  /**
   * Whether the row stands for a row of the input: of a count's two halves, only the first does.
   */
  public boolean leads(int row) {
    return labels[row] == 1 || at(successes, row) == 0;
  }

  /** Of a row that leads: the weight of its other half over its own, or 0 if it has none. */
  public double otherHalf(int row) {
    return at(successes, row) == 0 ? 0 : (trials[row] - successes[row]) / successes[row];
  }

  private static double at(double[] values, int row) {
    return values.length == 0 ? 0 : values[row];
  }

  /** A buffer makes room for details when it first meets some. */
  @SuppressWarnings(
      "ReferenceEquality") // Most fits have none, and should not pay for a comparison.
  void set(int row, RowDetails details) {
    if (offsets.length == 0) {
      if (details == RowDetails.NONE) {
        return;
      }
      offsets = new double[labels.length];
      successes = new double[labels.length];
      trials = new double[labels.length];
      clusters = new long[labels.length];
    }
    offsets[row] = details.offset();
    successes[row] = details.successes();
    trials[row] = details.trials();
    clusters[row] = details.cluster();
  }

  void copy(int row, RowExtras source, int sourceRow) {
    labels[row] = source.labels[sourceRow];
    weights[row] = source.weights[sourceRow];
    if (source.offsets.length > 0) {
      set(row, source.details(sourceRow));
    }
  }

  /** The first rows of this buffer, as a block keeps them. */
  RowExtras first(int rows) {
    RowExtras kept =
        new RowExtras(
            Arrays.copyOf(labels, rows),
            Arrays.copyOf(weights, BlockBuilder.allOnes(weights, rows) ? 0 : rows));
    if (offsets.length > 0) {
      kept.offsets = unlessZero(offsets, rows);
      kept.successes = unlessZero(successes, rows);
      kept.trials = unlessZero(trials, rows);
      kept.clusters =
          Arrays.copyOf(
              clusters, Arrays.stream(clusters, 0, rows).allMatch(c -> c == 0) ? 0 : rows);
    }
    return kept;
  }

  private static double[] unlessZero(double[] values, int rows) {
    return Arrays.stream(values, 0, rows).allMatch(v -> v == 0)
        ? ABSENT
        : Arrays.copyOf(values, rows);
  }

  long bytes() {
    return 4L * labels.length
        + 8L
            * (weights.length
                + offsets.length
                + successes.length
                + trials.length
                + clusters.length);
  }
}
