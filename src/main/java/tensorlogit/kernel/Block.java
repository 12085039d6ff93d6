package tensorlogit.kernel;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Some thousands of rows in primitive arrays: the unit of caching. Its rows form chunks, the unit
 * of arithmetic. Never changed once built. A class and not a record, because Kryo 4 cannot write
 * records.
 */
public final class Block implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * The most rows in a chunk. A chunk of 100 columns fits a second-level cache, and 31 cache lines
   * a column keep neighbouring columns out of each other's cache sets.
   */
  public static final int CHUNK_ROWS = 248;

  final int features;
  final Layout layout;

  /** The first row of each chunk, then the row count. */
  final int[] chunkStarts;

  final int[] labels;

  /** Null when all are 1. */
  final double @Nullable [] weights;

  /** Chunk after chunk, and within a chunk column after column. */
  final double[] panel;

  /** The non-zeros outside the panel. */
  final SparseRows rest;

  private final long fingerprint;

  Block(
      int features,
      Layout layout,
      int[] chunkStarts,
      int[] labels,
      double @Nullable [] weights,
      double[] panel,
      SparseRows rest,
      long fingerprint) {
    this.features = features;
    this.layout = layout;
    this.chunkStarts = chunkStarts;
    this.labels = labels;
    this.weights = weights;
    this.panel = panel;
    this.rest = rest;
    this.fingerprint = fingerprint;
  }

  int rows() {
    return labels.length;
  }

  int chunks() {
    return chunkStarts.length - 1;
  }

  /** The sum of the rows' hashes, which over all blocks is blind to order and partitioning. */
  public long fingerprint() {
    return fingerprint;
  }

  long bytes() {
    return 4L * labels.length
        + 8L * (panel.length + (weights == null ? 0 : weights.length))
        + rest.bytes();
  }
}
