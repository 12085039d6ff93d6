package tensorlogit.kernel.sweep;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import tensorlogit.kernel.block.Block;

/**
 * Rows that the driver holds, where a pass costs no job. The slices are summed apart and added in
 * order, so the threads change no bit. Where they are a job's partitions, so are the bits a job's.
 */
public record DriverRows(List<List<Block>> slices, Budget budget) implements PassRunner {

  /** Each block goes to the slice that has least so far, the largest blocks first. */
  public static DriverRows dealt(List<Block> blocks, int count, Budget budget) {
    List<List<Block>> slices = new ArrayList<>();
    long[] bytes = new long[Math.max(1, Math.min(count, blocks.size()))];
    while (slices.size() < bytes.length) {
      slices.add(new ArrayList<>());
    }
    for (Block block : blocks.stream().sorted(Comparator.comparingLong(b -> -b.bytes())).toList()) {
      int least = 0;
      for (int s = 1; s < bytes.length; s++) {
        least = bytes[s] < bytes[least] ? s : least;
      }
      slices.get(least).add(block);
      bytes[least] += block.bytes();
    }
    return new DriverRows(slices, budget);
  }

  @Override
  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    return new OrderedSum<>(pass, slices).on(budget.threads());
  }
}
