package tensorlogit.kernel.block;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.dense.DensePanel;

/**
 * Some thousands of rows in primitive arrays: the unit of caching. Its rows form chunks, the unit
 * of arithmetic. Never changed once built. A class and not a record, because Kryo 4 cannot write
 * records.
 */
public final class Block implements Serializable {
  private static final long serialVersionUID = 1;

  /** The most rows in a chunk. */
  public static final int CHUNK_ROWS = DensePanel.MAX_ROWS;

  public final int features;
  public final BlockLayout layout;

  /** The first row of each chunk, then the row count. */
  final int[] chunkStarts;

  public final RowExtras extras;

  public final PanelCells panel;

  /** The non-zeros outside the panel. */
  public final SparseRows rest;

  private final long fingerprint;
  private final int fold;

  private transient @Nullable Memo<Block> renumbered;
  private transient @Nullable Memo<UnitRows> unitRows;
  private transient @Nullable Memo<double[][][]> probabilities;

  Block(
      int features,
      BlockLayout layout,
      int[] chunkStarts,
      RowExtras extras,
      PanelCells panel,
      SparseRows rest,
      long fingerprint) {
    this(features, layout, chunkStarts, extras, panel, rest, fingerprint, 0);
  }

  private Block(
      int features,
      BlockLayout layout,
      int[] chunkStarts,
      RowExtras extras,
      PanelCells panel,
      SparseRows rest,
      long fingerprint,
      int fold) {
    this.fold = fold;
    this.features = features;
    this.layout = layout;
    this.chunkStarts = chunkStarts;
    this.extras = extras;
    this.panel = panel;
    this.rest = rest;
    this.fingerprint = fingerprint;
  }

  public int rows() {
    return extras.labels.length;
  }

  /** The fold of cross-validation that all its rows belong to; 0 without folds. */
  public int fold() {
    return fold;
  }

  /** The same rows in another fold. It shares their arrays. */
  public Block inFold(int other) {
    return new Block(features, layout, chunkStarts, extras, panel, rest, fingerprint, other);
  }

  public int chunks() {
    return chunkStarts.length - 1;
  }

  /** The sum of the rows' hashes, which over all blocks is blind to order and partitioning. */
  public long fingerprint() {
    return fingerprint;
  }

  synchronized Memo<Block> renumbered() {
    if (renumbered == null) {
      renumbered = new Memo<>();
    }
    return renumbered;
  }

  public synchronized Memo<UnitRows> unitRows() {
    if (unitRows == null) {
      unitRows = new Memo<>();
    }
    return unitRows;
  }

  /** By chunk, class and row, at the point whose curvature passes are asking for. */
  public synchronized Memo<double[][][]> probabilities() {
    if (probabilities == null) {
      probabilities = new Memo<>();
    }
    return probabilities;
  }

  public long bytes() {
    return extras.bytes() + panel.bytes() + rest.bytes();
  }
}
