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
import tensorlogit.kernel.sweep.MemoryBudget;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;

/**
 * All rows, brought to the driver. The rows of wide data are often smaller than their Hessian, and
 * than the vectors that a few passes exchange. Passes run on a fixed number of slices, which are
 * added up in order, so that results do not depend on the driver's threads.
 */
public record GatheredRows(List<List<Block>> slices, MemoryBudget memory) implements PassRunner {

  /** Empty if the rows cannot be cut into pieces that the driver may receive. */
  public static Optional<PassRunner> of(PassRunner rows, long bytes, int slices) {
    long limit = rows.memory().result() / 2;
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
    return Optional.of(new GatheredRows(deal(blocks, slices), rows.memory()));
  }

  /** Each block goes to the slice that has least so far, the largest blocks first. */
  public static List<List<Block>> deal(List<Block> blocks, int count) {
    List<List<Block>> slices = new ArrayList<>();
    long[] bytes = new long[Math.max(1, Math.min(count, blocks.size()))];
    while (slices.size() < bytes.length) {
      slices.add(new ArrayList<>());
    }
    blocks.sort((one, other) -> Long.compare(other.bytes(), one.bytes()));
    for (Block block : blocks) {
      int least = 0;
      for (int s = 1; s < bytes.length; s++) {
        least = bytes[s] < bytes[least] ? s : least;
      }
      slices.get(least).add(block);
      bytes[least] += block.bytes();
    }
    return slices;
  }

  @Override
  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    List<R> parts = slices.parallelStream().map(slice -> pass.sum(slice.iterator())).toList();
    R total = parts.get(0);
    for (R part : parts.subList(1, parts.size())) {
      total = total.merge(part);
    }
    return total;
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
