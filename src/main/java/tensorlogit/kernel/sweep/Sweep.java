package tensorlogit.kernel.sweep;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockLayout;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.MixedRows;

/**
 * One walk over a partition's chunks. A pass asks it for the operators that it needs, and then says
 * what to do with each chunk.
 *
 * <p>Operators work on stored values through a <em>segment</em> of blocks that share a layout, and
 * move their sums to the view's centre when it ends. So sparse columns are centred only virtually.
 */
public final class Sweep {
  /** Ending segments this often adds in two levels, which keeps rounding errors small. */
  private static final int SEGMENT_ROWS = 1 << 16;

  /** An operator that keeps state for a segment. */
  interface Segmented {
    /** {@code offsets} is from {@link BlockLayout#offsetsFrom}. */
    void begin(BlockLayout layout, double[] offsets);

    default void end() {}
  }

  final RowView view;
  final DenseKernel dense;
  public final Link link;
  public final double[] scalars;
  final double[] maxima;

  private final List<Segmented> operators = new ArrayList<>();
  private final List<double[]> vectors = new ArrayList<>();
  private final List<double[]> triangles = new ArrayList<>();
  private final List<Margins> exclusions = new ArrayList<>();
  private final List<double[][]> excluding = new ArrayList<>();
  private final MixedRows mixed;
  private final double[] errors;
  private long position;

  public Sweep(RowView view, int scalarCount, int maximumCount) {
    this.view = view;
    dense = view.kernel().require();
    link = view.binomial() ? new Sigmoid(view) : new Softmax(view);
    mixed = new MixedRows(dense.crossPadding());
    scalars = new double[scalarCount];
    errors = new double[scalarCount];
    maxima = new double[maximumCount];
    Arrays.fill(maxima, Double.NEGATIVE_INFINITY);
    view.exclusions().forEach(exclusion -> exclusions.add(margins(exclusion.direction())));
  }

  /** Room for a value for each row of a chunk, {@code count} times. */
  public static double[][] perRow(int count) {
    return new double[count][Block.CHUNK_ROWS];
  }

  public Margins margins(double[][] coefficients) {
    Margins margins = new Margins(coefficients, dense);
    operators.add(margins);
    return margins;
  }

  public ColumnSums columnSums() {
    ColumnSums sums = new ColumnSums(view.outputs(), view.features(), dense);
    operators.add(sums);
    vectors.addAll(Arrays.asList(sums.totals));
    return sums;
  }

  public GramSum gramSum() {
    GramSum sum = new GramSum(view.features(), dense, mixed);
    operators.add(sum);
    triangles.add(sum.total);
    return sum;
  }

  /**
   * The margins of a point, as opposed to a direction: they include the rows' offsets, and
   * ruled-out classes have no probability.
   */
  public double[][] atPoint(Margins point, Chunk chunk) {
    double[][] margins = point.of(chunk);
    double[] offsets = chunk.block().extras.offsets();
    if (offsets.length > 0 && view.withOffsets()) {
      for (int i = 0; i < chunk.rows(); i++) {
        margins[0][i] += offsets[chunk.first() + i];
      }
    }
    for (int e = 0; e < excluding.size(); e++) {
      link.exclude(margins, excluding.get(e), view.exclusions().get(e).threshold());
    }
    return margins;
  }

  /** Adds to a scalar with Kahan's compensation: line searches compare the last digits. */
  public void add(int index, double value) {
    double corrected = value - errors[index];
    double sum = scalars[index] + corrected;
    errors[index] = (sum - scalars[index]) - corrected;
    scalars[index] = sum;
  }

  public void raise(int index, double value) {
    maxima[index] = Math.max(maxima[index], value);
  }

  /** Whether the current chunk belongs to the sample of every {@code stride}th. */
  public boolean inSample(int stride) {
    return position % stride == 0;
  }

  public Sums run(Iterator<Block> blocks, Consumer<Chunk> visitor) {
    BlockLayout layout = null;
    long segmentRows = 0;
    double weight = 0;
    while (blocks.hasNext()) {
      Block block = blocks.next();
      if (layout == null) {
        // Partitions start at different places, so that short ones are sampled like long ones.
        position = block.fingerprint() >>> 40;
      }
      if (layout == null || !layout.sameAs(block.layout) || isLong(segmentRows)) {
        if (layout != null) {
          operators.forEach(Segmented::end);
        }
        layout = block.layout;
        segmentRows = 0;
        double[] offsets = layout.offsetsFrom(view.centre());
        for (Segmented operator : operators) {
          operator.begin(layout, offsets);
        }
      }
      for (int index = 0; index < block.chunks(); index++, position++) {
        if (inSample(view.stride())) {
          Chunk chunk = Chunk.of(block, index);
          weight += visit(chunk, visitor);
          segmentRows += chunk.rows();
        }
      }
    }
    if (layout != null) {
      operators.forEach(Segmented::end);
    }
    return new Sums(
        weight,
        scalars,
        maxima,
        vectors.toArray(double[][]::new),
        triangles.toArray(double[][]::new));
  }

  /** Ending a segment touches every total, so it must have more rows than those have entries. */
  private boolean isLong(long rows) {
    long entries = triangles.isEmpty() ? view.features() : triangles.get(0).length / 16;
    return rows >= Math.max(SEGMENT_ROWS, entries);
  }

  private double visit(Chunk chunk, Consumer<Chunk> visitor) {
    link.load(chunk);
    excluding.clear();
    for (Margins direction : exclusions) {
      excluding.add(direction.of(chunk));
    }
    visitor.accept(chunk);
    return link.weight();
  }
}
