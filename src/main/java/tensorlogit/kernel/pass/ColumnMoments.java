package tensorlogit.kernel.pass;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.BadRowException;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockLayout;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.DensePanel;

/**
 * Each column's weighted mean, squared deviations and range. Stored values are summed as they are
 * while the layout lasts, which is safe because of its shifts; such runs, and partitions, are then
 * joined by Chan's pairwise formula.
 */
final class ColumnMoments implements Serializable {
  private static final long serialVersionUID = 1;

  private double weight;
  private double[] means = new double[0];
  private double[] squares = new double[0];
  private double[] least = new double[0];
  private double[] greatest = new double[0];
  private transient @Nullable Run run;

  int features() {
    return means.length;
  }

  double weight() {
    return weight;
  }

  double mean(int j) {
    return means[j];
  }

  double squaredDeviations(int j) {
    return squares[j];
  }

  double least(int j) {
    return least[j];
  }

  double greatest(int j) {
    return greatest[j];
  }

  void add(Block block, DenseKernel dense) {
    if (run == null || !run.layout.sameAs(block.layout)) {
      finish();
      run = new Run(block.features, block.layout);
    }
    for (int index = 0; index < block.chunks(); index++) {
      run.add(Chunk.of(block, index), dense);
    }
  }

  /** Closes the open run. */
  void finish() {
    if (run != null) {
      merge(run.close());
      run = null;
    }
  }

  void merge(ColumnMoments other) {
    if (other.weight == 0) {
      return;
    }
    if (weight == 0) {
      means = other.means;
      squares = other.squares;
      least = other.least;
      greatest = other.greatest;
    } else if (features() != other.features()) {
      throw BadRowException.unequalSizes(features(), other.features());
    } else {
      double share = other.weight / (weight + other.weight);
      for (int j = 0; j < means.length; j++) {
        double gap = other.means[j] - means[j];
        means[j] += share * gap;
        squares[j] += other.squares[j] + gap * gap * weight * share;
        least[j] = Math.min(least[j], other.least[j]);
        greatest[j] = Math.max(greatest[j], other.greatest[j]);
      }
    }
    weight += other.weight;
  }

  /** Sums over consecutive blocks of one layout. */
  private static final class Run {
    private final BlockLayout layout;

    /** Until {@link #close}, its means and squares are Σ w z and Σ w z². */
    private final ColumnMoments sums = new ColumnMoments();

    /** How many rows stored a value in each column; the others hold a zero. */
    private final long[] stored;

    /** The weight of the stored ones of blocks that keep no values. */
    private final double[] ones;

    private final double[] weightBuffer = new double[Block.CHUNK_ROWS];
    private final double[] found = new double[4];
    private long rows;

    Run(int features, BlockLayout layout) {
      this.layout = layout;
      stored = new long[features];
      ones = new double[features];
      sums.means = new double[features];
      sums.squares = new double[features];
      sums.least = new double[features];
      sums.greatest = new double[features];
      Arrays.fill(sums.least, Double.POSITIVE_INFINITY);
      Arrays.fill(sums.greatest, Double.NEGATIVE_INFINITY);
    }

    void add(Chunk chunk, DenseKernel dense) {
      double[] w = chunk.weights(weightBuffer);
      DensePanel panel = chunk.panel();
      for (int a = 0; a < panel.width(); a++) {
        dense.moments(panel, a, w, found);
        include(layout.columns[a], found[0], found[1], found[2], found[3]);
        stored[layout.columns[a]] += chunk.rows();
      }
      if (!chunk.block().rest.isEmpty()) {
        addSparse(chunk, w);
      }
      sums.weight += chunk.total(w);
      rows += chunk.rows();
    }

    private void addSparse(Chunk chunk, double[] w) {
      SparseRows rest = chunk.block().rest;
      double[] values = rest.values;
      for (int i = 0; i < chunk.rows(); i++) {
        int end = rest.starts[chunk.first() + i + 1];
        for (int e = rest.starts[chunk.first() + i]; e < end; e++) {
          int j = rest.columns[e];
          stored[j]++;
          if (values == null) {
            ones[j] += w[i];
          } else {
            double x = values[e];
            include(j, w[i] * x, w[i] * x * x, x, x);
          }
        }
      }
    }

    private void include(int j, double sum, double squares, double least, double greatest) {
      sums.means[j] += sum;
      sums.squares[j] += squares;
      if (least < sums.least[j]) {
        sums.least[j] = least;
      }
      if (greatest > sums.greatest[j]) {
        sums.greatest[j] = greatest;
      }
    }

    ColumnMoments close() {
      for (int j = 0; j < stored.length; j++) {
        if (ones[j] > 0) {
          include(j, ones[j], ones[j], 1, 1);
        }
        if (stored[j] < rows) {
          include(j, 0, 0, 0, 0);
        }
        double mean = sums.means[j] / sums.weight;
        sums.squares[j] = Math.max(0, sums.squares[j] - mean * sums.means[j]);
        sums.means[j] = mean;
      }
      for (int a = 0; a < layout.width(); a++) {
        int j = layout.columns[a];
        sums.means[j] += layout.shifts[a];
        sums.least[j] += layout.shifts[a];
        sums.greatest[j] += layout.shifts[a];
      }
      return sums;
    }
  }
}
