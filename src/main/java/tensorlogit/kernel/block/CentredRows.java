package tensorlogit.kernel.block;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import tensorlogit.kernel.dense.DensePanel;

/**
 * One chunk after another as compressed rows of x - centre, whatever their layout: for sums that
 * are not linear in x. Only a column that is never zero may have a centre, so sparse rows stay so.
 */
public final class CentredRows {
  private final double[] centre;
  private final boolean centred;
  private final int[] starts = new int[Block.CHUNK_ROWS + 1];
  private int[] columns = new int[0];
  private double[] values = new double[0];
  private double[] mapped = new double[0];
  private SparseRows rows = new SparseRows(starts, columns, null);
  private int first;
  private int count;

  public CentredRows(double[] centre) {
    this.centre = centre;
    centred = Arrays.stream(centre).anyMatch(value -> value != 0);
  }

  /** The latest chunk's rows. */
  public SparseRows rows() {
    return rows;
  }

  /** Where the latest chunk begins among {@link #rows}. */
  public int first() {
    return first;
  }

  public void load(Chunk chunk) {
    SparseRows rest = chunk.block().rest;
    DensePanel panel = chunk.panel();
    count = chunk.rows();
    if (panel.width() == 0 && !centred && !rest.isEmpty()) {
      rows = rest;
      first = chunk.first();
      return;
    }
    int sparse =
        rest.isEmpty() ? 0 : rest.starts[chunk.first() + count] - rest.starts[chunk.first()];
    if (sparse + count * panel.width() > columns.length) {
      columns = new int[sparse + sparse / 2 + count * panel.width()];
      values = new double[columns.length];
    }
    BlockLayout layout = chunk.block().layout;
    int next = 0;
    for (int i = 0; i < count; i++) {
      int e = sparse == 0 ? 0 : rest.starts[chunk.first() + i];
      int end = sparse == 0 ? 0 : rest.starts[chunk.first() + i + 1];
      for (int a = 0; a < panel.width() || e < end; ) {
        if (e == end || (a < panel.width() && layout.columns[a] < rest.columns[e])) {
          next =
              put(next, layout.columns[a], panel.values()[panel.start(a) + i] + layout.shifts[a]);
          a++;
        } else {
          next = put(next, rest.columns[e], rest.values == null ? 1 : rest.values[e]);
          e++;
        }
      }
      starts[i + 1] = next;
    }
    rows = new SparseRows(starts, columns, values);
    first = 0;
  }

  private int put(int entry, int column, double value) {
    columns[entry] = column;
    values[entry] = value - centre[column];
    return values[entry] == 0 ? entry : entry + 1;
  }

  /** The same rows with each value changed by a function that keeps 1, until the next call. */
  public SparseRows map(DoubleUnaryOperator change) {
    double[] source = rows.values;
    if (source == null) {
      return rows;
    }
    if (mapped.length < source.length) {
      mapped = new double[source.length];
    }
    for (int e = rows.starts[first]; e < rows.starts[first + count]; e++) {
      mapped[e] = change.applyAsDouble(source[e]);
    }
    return new SparseRows(rows.starts, rows.columns, mapped);
  }
}
