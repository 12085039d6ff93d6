package tensorlogit.kernel;

/** One chunk's dense columns: column {@code a} holds {@code rows} values from {@link #start}. */
public record Panel(double[] values, int offset, int rows, int width) {

  public int start(int column) {
    return offset + column * rows;
  }

  /** The columns from {@code first} on. */
  Panel from(int first) {
    return new Panel(values, start(first), rows, width - first);
  }
}
