package tensorlogit.kernel.pass;

import java.util.Arrays;
import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Pass;

/** What a fit must know before it starts: the columns' moments, the classes and the shape. */
public final class DataSummary implements Pass.Result<DataSummary> {
  private static final long serialVersionUID = 1;

  private final ColumnMoments moments;
  private double[] classWeights = new double[0];
  private double squaredWeights;
  private long rows;
  private long bytes;
  private double panelCells;
  private double panelProducts;
  private double sparseEntries;
  private double sparseProducts;
  private Kernel denseKernel;

  private DataSummary(ColumnMoments moments, Kernel denseKernel) {
    this.moments = moments;
    this.denseKernel = denseKernel;
  }

  /**
   * The pass that gathers a summary.
   *
   * @param expectedFeatures used only to judge the result's size
   */
  public record Gather(Kernel kernel, int expectedFeatures) implements Pass<DataSummary> {
    @Override
    public DataSummary sum(Iterator<Block> blocks) {
      DenseKernel dense = kernel.require();
      DataSummary summary = new DataSummary(new ColumnMoments(), dense.kind());
      blocks.forEachRemaining(block -> summary.add(block, dense));
      summary.moments.finish();
      return summary;
    }

    @Override
    public long resultBytes() {
      return 32L * expectedFeatures;
    }

    @Override
    public String description() {
      return "read, check and pack the rows";
    }
  }

  private void add(Block block, DenseKernel dense) {
    moments.add(block, dense);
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
    rows += block.rows();
    bytes += block.bytes();
    panelCells += block.panel.length;
    panelProducts += block.panel.length * (width + 1.0) / 2;
    sparseEntries += block.rest.columns.length;
  }

  @Override
  public DataSummary merge(DataSummary other) {
    moments.merge(other.moments);
    classWeights =
        Arrays.copyOf(classWeights, Math.max(classWeights.length, other.classWeights.length));
    for (int k = 0; k < other.classWeights.length; k++) {
      classWeights[k] += other.classWeights[k];
    }
    squaredWeights += other.squaredWeights;
    rows += other.rows;
    bytes += other.bytes;
    panelCells += other.panelCells;
    panelProducts += other.panelProducts;
    sparseEntries += other.sparseEntries;
    sparseProducts += other.sparseProducts;
    if (other.denseKernel.compareTo(denseKernel) > 0) {
      denseKernel = other.denseKernel;
    }
    return this;
  }

  public long rows() {
    return rows;
  }

  public int features() {
    return moments.features();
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
    return moments.mean(feature);
  }

  /** MLlib's standard deviation: unbiased under reliability weights. */
  public double deviation(int feature) {
    double freedom = weight() - squaredWeights / weight();
    return Math.sqrt(moments.squaredDeviations(feature) / (freedom > 0 ? freedom : weight()));
  }

  public double least(int feature) {
    return moments.least(feature);
  }

  public double greatest(int feature) {
    return moments.greatest(feature);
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
