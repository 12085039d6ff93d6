package tensorlogit.kernel.block;

/** One row of a block at a time, with exactly the values that it was packed from. */
public final class UnpackedRow {
  /** The first {@link #count} are those of the stored values, ascending. */
  public int[] columns = new int[0];

  public double[] values = new double[0];
  public int count;

  public void load(Chunk chunk, int i) {
    Block block = chunk.block();
    BlockLayout layout = block.layout;
    int cell = chunk.first() * layout.width() + i;
    SparseRows rest = block.rest;
    int e = rest.isEmpty() ? 0 : rest.starts[chunk.first() + i];
    int end = rest.isEmpty() ? 0 : rest.starts[chunk.first() + i + 1];
    if (columns.length < layout.width() + end - e) {
      columns = new int[2 * (layout.width() + end - e)];
      values = new double[columns.length];
    }
    count = 0;
    for (int a = 0; a < layout.width() || e < end; count++) {
      if (e == end || (a < layout.width() && layout.columns[a] < rest.columns[e])) {
        columns[count] = layout.columns[a];
        values[count] = block.panel.get(cell + a * chunk.rows()) + layout.shifts[a];
        a++;
      } else {
        columns[count] = rest.columns[e];
        values[count] = rest.values == null ? 1 : rest.values[e];
        e++;
      }
    }
  }
}
