package tensorlogit.kernel.block;

import java.util.Arrays;

/** Lays staged chunks out into blocks, one block at a time, reusing its buffers. */
final class BlockBuilder {
  private static final int MAX_ROWS = 32 * Block.CHUNK_ROWS;

  private final long maxBytes;
  private final int features;
  private final LayoutChooser chooser;
  private final int[] chunkStarts = new int[MAX_ROWS + 1];
  private final RowExtras extras = new RowExtras(MAX_ROWS);
  private final int[] starts = new int[MAX_ROWS + 1];
  private int[] columns = new int[0];
  private double[] values = new double[0];
  private double[] panel = new double[0];
  private BlockLayout layout = new BlockLayout(new int[0], new double[0]);

  /** Whether all entries so far are 1, and {@link #values} is unset. */
  private boolean onlyColumns = true;

  private int capacity;
  private int chunks;
  private int rows;
  private long fingerprint;

  BlockBuilder(int features, long maxBytes, boolean sparseOnly) {
    this.features = features;
    this.maxBytes = maxBytes;
    chooser = new LayoutChooser(features, sparseOnly);
  }

  boolean isEmpty() {
    return rows == 0;
  }

  boolean hasRoomFor(StagedRows chunk) {
    return isEmpty()
        || (rows + chunk.rows <= capacity
            && 12L * (starts[rows] + chunk.entries()) <= maxBytes * 3
            && chooser.isLossless(chunk));
  }

  void append(StagedRows chunk) {
    if (isEmpty()) {
      layout = chooser.choose(chunk);
      long fitting = Math.min(MAX_ROWS, maxBytes / (8L * Math.max(1, layout.width())));
      capacity = chunk.rows * (int) Math.max(1, fitting / chunk.rows);
      int cells = Math.multiplyExact(capacity, layout.width());
      panel = panel.length == cells ? panel : new double[cells];
    }
    if (chunk.denseRows == chunk.rows && layout.width() == features) {
      transpose(chunk);
      Arrays.fill(starts, rows + 1, rows + chunk.rows + 1, starts[rows]);
      for (int i = 0; i < chunk.rows; i++) {
        extras.copy(rows + i, chunk.extras, i);
      }
    } else if (layout.width() == 0 && chunk.isSparseOnes() && onlyColumns) {
      copyColumns(chunk);
    } else {
      split(chunk);
    }
    fingerprint += chunk.fingerprint;
    rows += chunk.rows;
    chunkStarts[++chunks] = rows;
  }

  /** The fast way for dense rows whose every column is in the panel. */
  private void transpose(StagedRows chunk) {
    int n = chunk.rows;
    int width = features;
    double[] from = chunk.values;
    double[] to = panel;
    for (int a = 0; a < width; a++) {
      double shift = layout.shifts[a];
      int base = rows * width + a * n;
      for (int i = 0; i < n; i++) {
        to[base + i] = from[i * width + a] - shift;
      }
    }
  }

  /** The fast way for rows of ones, such as one-hot features give. */
  private void copyColumns(StagedRows chunk) {
    int next = reserve(chunk);
    int[] order = chunk.shortestFirst();
    for (int i = 0; i < chunk.rows; i++) {
      int row = order[i];
      int length = chunk.starts[row + 1] - chunk.starts[row];
      extras.copy(rows + i, chunk.extras, row);
      System.arraycopy(chunk.columns, chunk.starts[row], columns, next, length);
      next += length;
      starts[rows + i + 1] = next;
    }
  }

  /** Makes room for the chunk's columns, and returns where they go. */
  private int reserve(StagedRows chunk) {
    int next = starts[rows];
    if (next + chunk.entries() > columns.length) {
      columns = Arrays.copyOf(columns, 2 * (next + chunk.entries()));
    }
    return next;
  }

  /** Sends each non-zero to the panel or to the sparse rest. */
  private void split(StagedRows chunk) {
    int n = chunk.rows;
    int base = rows * layout.width();
    for (int a = 0; a < layout.width(); a++) {
      Arrays.fill(panel, base + a * n, base + (a + 1) * n, -layout.shifts[a]);
    }
    int next = reserve(chunk);
    if (values.length < columns.length) {
      values = Arrays.copyOf(values, columns.length);
    }
    if (onlyColumns) {
      Arrays.fill(values, 0, next, 1);
      onlyColumns = false;
    }
    ColumnSlots places = chooser.places();
    boolean hasPanel = layout.width() > 0;
    int[] order = chunk.shortestFirst();
    for (int i = 0; i < n; i++) {
      int row = order[i];
      extras.copy(rows + i, chunk.extras, row);
      for (int e = chunk.starts[row]; e < chunk.starts[row + 1]; e++) {
        double value = chunk.values[e];
        if (value != 0) {
          int j = chunk.column(row, e);
          int place = hasPanel ? places.find(j) : -1;
          if (place >= 0) {
            panel[base + place * n + i] += value;
          } else {
            columns[next] = j;
            values[next++] = value;
          }
        }
      }
      starts[rows + i + 1] = next;
    }
  }

  /** Hands over the rows so far, and begins an empty block. */
  Block build() {
    int entries = starts[rows];
    SparseRows rest =
        new SparseRows(
            Arrays.copyOf(starts, entries == 0 ? 0 : rows + 1),
            Arrays.copyOf(columns, entries),
            onlyColumns || allOnes(values, entries) ? null : Arrays.copyOf(values, entries));
    PanelCells cells = PanelCells.of(panel, rows * layout.width());
    panel = cells.keeps(panel) ? new double[0] : panel;
    Block block =
        new Block(
            features,
            layout,
            Arrays.copyOf(chunkStarts, chunks + 1),
            extras.first(rows),
            cells,
            rest,
            fingerprint);
    rows = 0;
    chunks = 0;
    onlyColumns = true;
    fingerprint = 0;
    return block;
  }

  static boolean allOnes(double[] array, int count) {
    for (int i = 0; i < count; i++) {
      if (array[i] != 1) {
        return false;
      }
    }
    return true;
  }
}
