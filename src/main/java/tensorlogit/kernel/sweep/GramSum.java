package tensorlogit.kernel.sweep;

import java.util.Arrays;
import tensorlogit.kernel.block.BlockLayout;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.DensePanel;
import tensorlogit.kernel.dense.MixedRows;

/** Σ c x x' over centred rows x, as a packed upper triangle with the intercept last. */
public final class GramSum implements Sweep.Segmented {
  final double[] total;

  private final int features;
  private final DenseKernel dense;
  private final MixedRows mixed;
  private final int[] rowBase;

  /** The segment's Σ c z z' of stored values z. */
  private final double[] stored;

  /** Its Σ c z. */
  private final double[] linear;

  /** What rows of zeros and ones owe to both of those, where z² is z. */
  private final double[] ones;

  private BlockLayout layout = new BlockLayout(new int[0], new double[0]);
  private double[] offsets = new double[0];
  private DenseKernel.Gram panelGram;
  private double[] panelLinear = new double[0];

  /** Products of each sparse column with the panel's columns. */
  private double[] cross = new double[0];

  private double mass;

  GramSum(int features, DenseKernel dense, MixedRows mixed) {
    this.mixed = mixed;
    this.features = features;
    this.dense = dense;
    int size = features + 1;
    rowBase = new int[size];
    Arrays.setAll(rowBase, j -> Sums.rowBase(size, j));
    total = new double[size * (size + 1) / 2];
    stored = new double[total.length];
    linear = new double[features];
    ones = new double[features];
    panelGram = dense.newGram(0);
  }

  @Override
  public void begin(BlockLayout layout, double[] offsets) {
    this.layout = layout;
    this.offsets = offsets;
    int width = layout.width();
    panelGram = dense.newGram(width);
    panelLinear = new double[width];
    cross = new double[0];
  }

  public void add(Chunk chunk, double[] c) {
    DensePanel panel = chunk.panel();
    SparseRows rest = chunk.block().rest;
    if (panel.width() > 0) {
      panelGram.add(panel, c);
      dense.addColumnSums(panel, c, panelLinear);
    }
    if (!rest.isEmpty()) {
      rest.addGram(chunk.first(), chunk.rows(), c, stored, rowBase, linear, ones);
      if (panel.width() > 0) {
        addCross(chunk, c);
      }
    }
    mass += chunk.total(c);
  }

  private void addCross(Chunk chunk, double[] c) {
    SparseRows rest = chunk.block().rest;
    mixed.load(chunk.panel(), chunk.first(), rest.starts, rest.columns, rest.values);
    if (cross.length == 0) {
      cross = new double[features * mixed.stride()];
    }
    dense.addCross(mixed, c, cross);
  }

  /** With x = z + δ: Σ c x x' = Σ c z z' + δ u' + (u + δ Σ c) δ', where u = Σ c z. */
  @Override
  public void end() {
    gatherPanel();
    for (int j = 0; j < features; j++) {
      linear[j] += ones[j];
      stored[rowBase[j] + j] += ones[j];
      ones[j] = 0;
    }
    for (int j = 0; j < features; j++) {
      int base = rowBase[j];
      double offset = offsets[j];
      double centred = linear[j] + offset * mass;
      for (int k = j; k < features; k++) {
        total[base + k] += stored[base + k] + offset * linear[k] + centred * offsets[k];
      }
      total[base + features] += centred;
    }
    total[total.length - 1] += mass;
    Arrays.fill(stored, 0);
    Arrays.fill(linear, 0);
    mass = 0;
  }

  private void gatherPanel() {
    int[] columns = layout.columns;
    int stride = mixed.strideFor(columns.length);
    for (int a = 0; a < columns.length; a++) {
      int j = columns[a];
      linear[j] = panelLinear[a];
      for (int b = a; b < columns.length; b++) {
        stored[rowBase[j] + columns[b]] += panelGram.get(a, b);
      }
      for (int k = 0; k < features && cross.length > 0; k++) {
        stored[rowBase[Math.min(j, k)] + Math.max(j, k)] += cross[k * stride + a];
      }
    }
  }
}
