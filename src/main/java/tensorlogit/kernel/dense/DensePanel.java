package tensorlogit.kernel.dense;

/** One chunk's dense columns: column {@code a} holds {@code rows} values from {@link #start}. */
public record DensePanel(double[] values, int offset, int rows, int width) {
  /**
   * A panel of 100 columns then fits a second-level cache, and 31 cache lines a column keep
   * neighbouring columns out of each other's cache sets.
   */
  public static final int MAX_ROWS = 248;

  public int start(int column) {
    return offset + column * rows;
  }

  /** The columns from {@code first} on. */
  DensePanel from(int first) {
    return new DensePanel(values, start(first), rows, width - first);
  }
}
