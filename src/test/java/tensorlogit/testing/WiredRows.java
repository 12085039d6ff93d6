package tensorlogit.testing;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.SerializationUtils;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;

/** Partitions in this JVM, whose passes and results travel as bytes, as on a cluster. */
public final class WiredRows implements PassRunner {
  private final List<List<Block>> partitions = new ArrayList<>();
  private final Budget budget;
  private final List<String> jobs = new ArrayList<>();
  private boolean spilling;
  private long bytes;
  private long largestResults;

  public WiredRows(Rows rows, int count) {
    this(rows, count, new Budget(1 << 29, 1 << 30, 1 << 29, 2));
  }

  public WiredRows(Rows rows, int count, Budget budget) {
    this.budget = budget;
    for (int p = 0; p < count; p++) {
      Rows part =
          new Rows(rows.examples().subList(p * rows.size() / count, (p + 1) * rows.size() / count));
      partitions.add(part.blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES));
    }
  }

  /** From now on every pass reads the blocks anew, as if from disk. */
  public WiredRows spilling() {
    spilling = true;
    return this;
  }

  @Override
  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    jobs.add(pass.description());
    byte[] sent = SerializationUtils.serialize(pass);
    long received = 0;
    R total = null;
    for (List<Block> blocks : partitions) {
      Pass<R> copy = SerializationUtils.deserialize(sent);
      R sums =
          copy.sum(blocks.stream().map(b -> spilling ? SerializationUtils.clone(b) : b).iterator());
      byte[] result = SerializationUtils.serialize(sums);
      received += result.length;
      R part = SerializationUtils.deserialize(result);
      total = total == null ? part : total.merge(part);
    }
    bytes += sent.length + received;
    largestResults = Math.max(largestResults, received);
    return total;
  }

  @Override
  public Budget budget() {
    return budget;
  }

  /** The description of each pass so far. */
  public List<String> jobs() {
    return jobs;
  }

  /** Sent and received so far. */
  public long bytes() {
    return bytes;
  }

  /** The most that one pass has brought to the driver. */
  public long largestResults() {
    return largestResults;
  }
}
