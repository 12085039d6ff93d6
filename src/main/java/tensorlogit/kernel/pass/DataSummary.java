package tensorlogit.kernel.pass;

import java.util.Arrays;
import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockLayout;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;

/** What a fit must know before it starts: the columns' moments, the classes and the shape. */
public final class DataSummary implements Pass.Result<DataSummary> {
  private static final long serialVersionUID = 1;

  /**
   * The most columns whose moments a first pass sends in one message. Before it, nothing is known
   * of how many occur, and so of how its results must be merged.
   */
  private static final int FIRST_COLUMNS = 1 << 18;

  private ColumnMoments moments;

  /** With more columns than this, a summary travels without their moments. */
  private final int mostColumns;

  /** At least as many as the columns whose moments were left behind so. */
  private long columnsLeftOut;

  private double[] classWeights = new double[0];
  private double squaredWeights;
  private RowTotals totals = RowTotals.NONE;
  private long rows;
  private long bytes;
  private double panelCells;
  private double panelProducts;
  private double sparseEntries;
  private double sparseProducts;
  private Kernel denseKernel;

  private DataSummary(ColumnMoments moments, Kernel denseKernel, int mostColumns) {
    this.mostColumns = mostColumns;
    this.moments = moments;
    this.denseKernel = denseKernel;
  }

  /**
   * Summarises the rows: in one pass, unless a task meets very many columns.
   *
   * @param expectedFeatures used only to judge the size of the first results
   */
  public static DataSummary of(PassRunner rows, Kernel kernel, int expectedFeatures) {
    DataSummary summary = rows.run(new Gather(kernel, expectedFeatures));
    if (summary.columnsLeftOut > 0) {
      long features = summary.features();
      long columns = Math.min(features, summary.columnsLeftOut + summary.occurring().length);
      // Two results at least reach the driver at once.
      long fitting = Math.max(1, rows.budget().result() / (2 * ColumnMoments.BYTES_PER_COLUMN));
      long step = columns <= fitting ? features : fitting;
      summary.moments = summary.moments.between(0, 0);
      for (long from = 0; from < features; from += step) {
        int to = (int) Math.min(features, from + step);
        Gather range = new Gather(kernel, (int) Math.min(columns, step), (int) from, to, false);
        summary.moments = summary.moments.followedBy(rows.run(range).moments);
      }
      summary.columnsLeftOut = 0;
    }
    return summary;
  }

  /**
   * The pass that gathers a summary, with the moments of the columns in a range.
   *
   * @param expectedFeatures used only to judge the result's size
   * @param first whether that is a guess, so that a large result must be cut short
   */
  public record Gather(Kernel kernel, int expectedFeatures, int from, int to, boolean first)
      implements Pass<DataSummary> {
    public Gather(Kernel kernel, int expectedFeatures) {
      this(kernel, Math.min(FIRST_COLUMNS, expectedFeatures), 0, Integer.MAX_VALUE, true);
    }

    @Override
    public DataSummary sum(Iterator<Block> blocks) {
      DenseKernel dense = kernel.require();
      DataSummary summary =
          new DataSummary(
              ColumnMoments.NONE, dense.kind(), first ? FIRST_COLUMNS : Integer.MAX_VALUE);
      MomentSums run = new MomentSums(0, new BlockLayout(new int[0], new double[0]));
      while (blocks.hasNext()) {
        Block block = blocks.next();
        if (!run.takes(block)) {
          summary.moments = summary.moments.merge(run.close().between(from, to));
          run = new MomentSums(block.features, block.layout);
        }
        run.add(block, dense);
        summary.add(block);
      }
      summary.moments = summary.moments.merge(run.close().between(from, to));
      return summary;
    }

    @Override
    public long resultBytes() {
      return (long) ColumnMoments.BYTES_PER_COLUMN * expectedFeatures;
    }

    @Override
    public String description() {
      return first ? "read, check and pack the rows" : "moments of the features";
    }
  }

  private Object writeReplace() {
    if (moments.columns().length <= mostColumns) {
      return this;
    }
    DataSummary brief = with(moments.between(0, 0));
    brief.columnsLeftOut += moments.columns().length;
    return brief;
  }

  /** The summary of these ascending columns alone, numbered from 0. */
  public DataSummary renumbered(int[] columns) {
    return with(moments.renumbered(columns));
  }

  private DataSummary with(ColumnMoments other) {
    DataSummary copy = new DataSummary(other, denseKernel, mostColumns);
    copy.addShape(this);
    return copy;
  }

  private void add(Block block) {
    int width = block.layout.width();
    for (int i = 0; i < block.rows(); i++) {
      int label = block.extras.labels[i];
      if (label >= classWeights.length) {
        classWeights = Arrays.copyOf(classWeights, label + 1);
      }
      double weight = block.extras.weights.length == 0 ? 1 : block.extras.weights[i];
      classWeights[label] += weight;
      squaredWeights += weight * weight;
      if (!block.rest.isEmpty()) {
        double entries = block.rest.starts[i + 1] - block.rest.starts[i];
        sparseProducts += entries * ((entries + 1) / 2 + width);
      }
    }
    totals = totals.plus(RowTotals.of(block.extras));
    rows += block.rows();
    bytes += block.bytes();
    panelCells += block.panel.size();
    panelProducts += block.panel.size() * (width + 1.0) / 2;
    sparseEntries += block.rest.columns.length;
  }

  @Override
  public DataSummary merge(DataSummary other) {
    moments = moments.merge(other.moments);
    addShape(other);
    return this;
  }

  private void addShape(DataSummary other) {
    columnsLeftOut += other.columnsLeftOut;
    classWeights =
        Arrays.copyOf(classWeights, Math.max(classWeights.length, other.classWeights.length));
    for (int k = 0; k < other.classWeights.length; k++) {
      classWeights[k] += other.classWeights[k];
    }
    squaredWeights += other.squaredWeights;
    totals = totals.plus(other.totals);
    rows += other.rows;
    bytes += other.bytes;
    panelCells += other.panelCells;
    panelProducts += other.panelProducts;
    sparseEntries += other.sparseEntries;
    sparseProducts += other.sparseProducts;
    if (other.denseKernel.compareTo(denseKernel) > 0) {
      denseKernel = other.denseKernel;
    }
  }

  /** As packed, where a count may be two. */
  public long rows() {
    return rows;
  }

  /** The input's rows of positive weight. */
  public long inputRows() {
    return rows - totals.secondHalves();
  }

  /** Their weight, whatever their trials. */
  public double inputWeight() {
    return totals.fractionalWeights()
        ? weight() - totals.extraTrials()
        : Math.rint(weight() - totals.extraTrials());
  }

  public RowTotals totals() {
    return totals;
  }

  public boolean hasOffsets() {
    return totals.largestOffset() > 0;
  }

  /** The weight of the row that a typical unit of weight belongs to. */
  public double typicalWeight() {
    return squaredWeights / weight();
  }

  public int features() {
    return moments.features();
  }

  /** The columns that may hold a value other than 0, ascending. To be read only. */
  public int[] occurring() {
    return moments.columns();
  }

  public double weight() {
    return moments.weight();
  }

  /** The greatest label plus 1. */
  public int labels() {
    return classWeights.length;
  }

  public double classWeight(int label) {
    return label < classWeights.length ? classWeights[label] : 0;
  }

  public double mean(int feature) {
    return moments.get(feature, ColumnMoments.MEAN);
  }

  /** MLlib's standard deviation: unbiased under reliability weights. */
  public double deviation(int feature) {
    double freedom = weight() - squaredWeights / weight();
    return Math.sqrt(
        moments.get(feature, ColumnMoments.SQUARES) / (freedom > 0 ? freedom : weight()));
  }

  public double least(int feature) {
    return moments.get(feature, ColumnMoments.LEAST);
  }

  public double greatest(int feature) {
    return moments.get(feature, ColumnMoments.GREATEST);
  }

  /** The size of the packed rows. */
  public long bytes() {
    return bytes;
  }

  /** The kernel that handles most values; where executors differ, the plainest of theirs. */
  public Kernel kernel() {
    return sparseEntries > panelCells ? Kernel.SPARSE : denseKernel;
  }

  /** The multiplications in one sweep: values stored, and products in one Gram matrix. */
  public record Work(
      double panelCells, double panelProducts, double sparseEntries, double sparseProducts) {}

  public Work work() {
    return new Work(panelCells, panelProducts, sparseEntries, sparseProducts);
  }
}
