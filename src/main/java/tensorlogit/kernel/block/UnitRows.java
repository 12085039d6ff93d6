package tensorlogit.kernel.block;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A block's centred rows, for many products with short rows of ones. A loop over a few entries
 * costs more than they do, so every row gets the same number of places, and the loops run over the
 * rows. An empty place names the column after the last. Any other entry goes into one list.
 */
public final class UnitRows {
  private static final int GROUP = 4;

  private final int groups;

  /** Chunk after chunk, then group after group, then row after row. */
  private final int[] places;

  /** Where each row's other entries begin; then each one's row within its chunk. */
  private final int[] starts;

  private final int[] rows;
  private final int[] columns;
  private final double[] values;

  public UnitRows(Block block, CentredRows source) {
    int[] lengths = new int[block.rows()];
    SparseRows rest = block.rest;
    Arrays.setAll(lengths, i -> rest.isEmpty() ? 0 : rest.starts[i + 1] - rest.starts[i]);
    Arrays.sort(lengths);
    groups = (lengths[lengths.length / 2] + block.layout.width() + 1) / GROUP;
    places = new int[GROUP * groups * block.rows()];
    Arrays.fill(places, block.features);
    starts = new int[block.rows() + 1];
    Others others = new Others();
    for (int index = 0; index < block.chunks(); index++) {
      Chunk chunk = Chunk.of(block, index);
      source.load(chunk);
      for (int i = 0; i < chunk.rows(); i++) {
        place(chunk, i, source.rows(), source.first() + i, others);
        starts[chunk.first() + i + 1] = others.count;
      }
    }
    rows = others.rows.build().toArray();
    columns = others.columns.build().toArray();
    values = others.values.build().toArray();
  }

  private static final class Others {
    final IntStream.Builder rows = IntStream.builder();
    final IntStream.Builder columns = IntStream.builder();
    final DoubleStream.Builder values = DoubleStream.builder();
    int count;
  }

  private void place(Chunk chunk, int i, SparseRows source, int row, Others others) {
    int filled = 0;
    for (int e = source.starts[row]; e < source.starts[row + 1]; e++) {
      double value = source.values == null ? 1 : source.values[e];
      if (value == 1 && filled < GROUP * groups) {
        places[start(chunk, filled / GROUP) + GROUP * i + filled % GROUP] = source.columns[e];
        filled++;
      } else {
        others.rows.add(i);
        others.columns.add(source.columns[e]);
        others.values.add(value);
        others.count++;
      }
    }
  }

  private int start(Chunk chunk, int group) {
    return GROUP * (groups * chunk.first() + group * chunk.rows());
  }

  /** out += X b, where b has a 0 after its last column. */
  public void addMargins(Chunk chunk, double[] b, double[] out) {
    int[] at = places;
    int count = chunk.rows();
    for (int group = 0; group < groups; group++) {
      int first = start(chunk, group);
      for (int i = 0; i < count; i++) {
        int e = first + GROUP * i;
        out[i] += (b[at[e]] + b[at[e + 1]]) + (b[at[e + 2]] + b[at[e + 3]]);
      }
    }
    for (int e = starts[chunk.first()], end = starts[chunk.first() + count]; e < end; e++) {
      out[rows[e]] += values[e] * b[columns[e]];
    }
  }

  /** out += X'r. What it holds after its last column means nothing. */
  public void addColumnSums(Chunk chunk, double[] r, double[] out) {
    int[] at = places;
    int count = chunk.rows();
    for (int group = 0; group < groups; group++) {
      int first = start(chunk, group);
      for (int i = 0; i < count; i++) {
        int e = first + GROUP * i;
        double factor = r[i];
        out[at[e]] += factor;
        out[at[e + 1]] += factor;
        out[at[e + 2]] += factor;
        out[at[e + 3]] += factor;
      }
    }
    for (int e = starts[chunk.first()], end = starts[chunk.first() + count]; e < end; e++) {
      out[columns[e]] += values[e] * r[rows[e]];
    }
  }
}
