package tensorlogit.kernel.block;

import java.io.Serializable;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import tensorlogit.kernel.dense.DensePanel;

/**
 * A block's panel: chunk after chunk, and within a chunk column after column. Counts, codes and
 * embeddings are often exact as floats, and then take half the bytes.
 */
public final class PanelCells implements Serializable {
  private static final long serialVersionUID = 1;

  private static final ThreadLocal<Widened> WIDENED = ThreadLocal.withInitial(Widened::new);

  /** One of the two is empty. */
  private final double[] doubles;

  private final float[] floats;

  private PanelCells(double[] doubles, float[] floats) {
    this.doubles = doubles;
    this.floats = floats;
  }

  /** Of the first {@code count} cells. It may keep the array: see {@link #keeps}. */
  static PanelCells of(double[] cells, int count) {
    for (int i = 0; i < count; i++) {
      if ((float) cells[i] != cells[i]) {
        return new PanelCells(
            count == cells.length ? cells : Arrays.copyOf(cells, count), new float[0]);
      }
    }
    float[] floats = new float[count];
    for (int i = 0; i < count; i++) {
      floats[i] = (float) cells[i];
    }
    return new PanelCells(new double[0], floats);
  }

  boolean keeps(double[] cells) {
    return doubles == cells;
  }

  public int size() {
    return doubles.length + floats.length;
  }

  long bytes() {
    return 8L * doubles.length + 4L * floats.length;
  }

  double get(int cell) {
    return floats.length == 0 ? doubles[cell] : floats[cell];
  }

  /** The chunk whose cells begin at {@code offset}, valid until this thread asks for another. */
  DensePanel chunk(int offset, int rows, int width) {
    return floats.length == 0
        ? new DensePanel(doubles, offset, rows, width)
        : new DensePanel(WIDENED.get().of(floats, offset, rows * width), 0, rows, width);
  }

  /**
   * A thread's latest chunk as doubles, which stays in the processor's cache while it is summed.
   */
  private static final class Widened {
    private double[] buffer = new double[0];
    private WeakReference<float[]> source = new WeakReference<>(null);
    private int offset;

    double[] of(float[] floats, int from, int count) {
      if (!source.refersTo(floats)) {
        source = new WeakReference<>(floats);
      } else if (offset == from) {
        return buffer;
      }
      offset = from;
      if (buffer.length < count) {
        buffer = new double[count];
      }
      double[] out = buffer;
      for (int i = 0; i < count; i++) {
        out[i] = floats[from + i];
      }
      return out;
    }
  }
}
