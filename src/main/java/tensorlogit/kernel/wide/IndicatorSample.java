package tensorlogit.kernel.wide;

import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;

/**
 * Some rows, each as the columns outside the panel in which it has a 1.
 *
 * @param starts where each row's entries begin, then their count
 */
public record IndicatorSample(int[] starts, int[] columns) implements Pass.Result<IndicatorSample> {

  /** Of every {@code stride}th row, in one pass. */
  public static IndicatorSample of(PassRunner rows, int stride) {
    return rows.run(new Draw(stride));
  }

  public int rows() {
    return starts.length - 1;
  }

  @Override
  public IndicatorSample merge(IndicatorSample other) {
    IntStream later = Arrays.stream(other.starts).skip(1).map(start -> start + columns.length);
    return new IndicatorSample(
        IntStream.concat(Arrays.stream(starts), later).toArray(),
        IntStream.concat(Arrays.stream(columns), Arrays.stream(other.columns)).toArray());
  }

  private record Draw(int stride) implements Pass<IndicatorSample> {
    @Override
    public IndicatorSample sum(Iterator<Block> blocks) {
      IntStream.Builder starts = IntStream.builder().add(0);
      IntStream.Builder columns = IntStream.builder();
      int count = 0;
      while (blocks.hasNext()) {
        Block block = blocks.next();
        SparseRows rest = block.rest;
        int first = Math.floorMod(block.fingerprint(), stride);
        for (int i = first; i < block.rows() && !rest.isEmpty(); i += stride) {
          for (int e = rest.starts[i]; e < rest.starts[i + 1]; e++) {
            if (rest.values == null || rest.values[e] == 1) {
              columns.add(rest.columns[e]);
              count++;
            }
          }
          starts.add(count);
        }
      }
      return new IndicatorSample(starts.build().toArray(), columns.build().toArray());
    }

    /** The results are joined and not added, so merging them early would save nothing. */
    @Override
    public long resultBytes() {
      return 0;
    }

    @Override
    public String description() {
      return "look for nested identifiers";
    }
  }
}
