package tensorlogit.kernel.wide;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.pass.DrawnRows;
import tensorlogit.kernel.sweep.DriverRows;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;

/**
 * Brings all rows to the driver. The rows of wide data are often smaller than their Hessian, and
 * than the vectors that a few passes exchange.
 */
public final class GatheredRows {
  private GatheredRows() {}

  /** Empty if the rows cannot be cut into pieces that the driver may receive. */
  public static Optional<PassRunner> of(PassRunner rows, long bytes, int slices) {
    long limit = rows.budget().result() / 2;
    List<Long> ends = new ArrayList<>();
    if (bytes > limit) {
      long filled = 0;
      for (Map.Entry<Long, Long> size : rows.run(new Measure()).bytes.entrySet()) {
        if (size.getValue() > limit) {
          return Optional.empty();
        }
        filled += size.getValue();
        if (filled > limit) {
          ends.add(size.getKey() - 1);
          filled = size.getValue();
        }
      }
    }
    ends.add(Long.MAX_VALUE);
    List<Block> blocks = new ArrayList<>();
    long from = Long.MIN_VALUE;
    for (long end : ends) {
      blocks.addAll(rows.run(new Fetch(from, end)).blocks());
      from = end + 1;
    }
    return Optional.of(DriverRows.dealt(blocks, slices, rows.budget()));
  }

  /** The bytes of the blocks with each fingerprint, which names a block in whichever task it is. */
  private record Sizes(NavigableMap<Long, Long> bytes) implements Pass.Result<Sizes> {
    @Override
    public Sizes merge(Sizes other) {
      other.bytes.forEach((name, size) -> bytes.merge(name, size, Long::sum));
      return this;
    }
  }

  private record Measure() implements Pass<Sizes> {
    @Override
    public Sizes sum(Iterator<Block> blocks) {
      NavigableMap<Long, Long> bytes = new TreeMap<>();
      blocks.forEachRemaining(block -> bytes.merge(block.fingerprint(), block.bytes(), Long::sum));
      return new Sizes(bytes);
    }

    @Override
    public long resultBytes() {
      return 0;
    }

    @Override
    public String description() {
      return "measure the blocks";
    }
  }

  private record Fetch(long from, long to) implements Pass<DrawnRows> {
    @Override
    public DrawnRows sum(Iterator<Block> blocks) {
      List<Block> chosen = new ArrayList<>();
      blocks.forEachRemaining(
          block -> {
            if (from <= block.fingerprint() && block.fingerprint() <= to) {
              chosen.add(block);
            }
          });
      return new DrawnRows(chosen);
    }

    /** The results are joined and not added, so merging them early would save nothing. */
    @Override
    public long resultBytes() {
      return 0;
    }

    @Override
    public String description() {
      return "bring the rows to the driver";
    }
  }
}
