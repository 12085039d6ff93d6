package tensorlogit.spark;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.spark.SerializableWritable;
import org.apache.spark.SparkEnv;
import org.apache.spark.storage.BlockResult;
import org.apache.spark.storage.RDDBlockId;
import scala.Option;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Pass;

/** Brings every partition's blocks to the driver, where a pass over small data costs no job. */
record Fetch(Kernel kernel) implements Pass<Fetch.Fetched> {

  /** The blocks of some partitions, and the kernel that each one's executor uses. */
  record Fetched(List<List<Block>> partitions, List<Kernel> kernels)
      implements Pass.Result<Fetched> {
    @Override
    public Fetched merge(Fetched other) {
      partitions.addAll(other.partitions);
      kernels.addAll(other.kernels);
      return this;
    }
  }

  /** In local mode the cache is in this JVM, and nothing is copied. Empty if it has lost a part. */
  @SuppressWarnings("unchecked") // The RDD's own element type.
  Optional<Partial<Fetched>> fromCache(BlocksRdd rows) {
    Partial<Fetched> all = null;
    for (int p = 0; p < rows.getNumPartitions(); p++) {
      Option<BlockResult> found =
          SparkEnv.get().blockManager().getLocalValues(new RDDBlockId(rows.id(), p));
      if (found.isEmpty()) {
        return Optional.empty();
      }
      // Reading to the end releases the block's lock.
      List<Object> held = Iterators.toList(found.get().data().toList());
      // Under Spark Connect, tasks load a session's jar anew, and their classes are not ours.
      if (!held.stream()
          .allMatch(stored -> ((SerializableWritable<?>) stored).value() instanceof StoredBlock)) {
        return Optional.empty();
      }
      Partial<Fetched> one =
          Partial.of(
              this,
              Iterators.map(
                  held.iterator(),
                  stored -> StoredBlock.unwrap((SerializableWritable<StoredBlock>) stored)));
      all = all == null ? one : all.plus(one);
    }
    return Optional.ofNullable(all);
  }

  /** With another kernel, the driver's sums would differ from the executors' in their last bits. */
  boolean driverMatches(Fetched fetched) {
    Optional<Kernel> own = kernel.find().map(DenseKernel::kind);
    return own.isPresent() && fetched.kernels().stream().allMatch(own.get()::equals);
  }

  @Override
  public Fetched sum(Iterator<Block> blocks) {
    List<Block> own = new ArrayList<>();
    blocks.forEachRemaining(own::add);
    return new Fetched(
        new ArrayList<>(List.of(own)), new ArrayList<>(List.of(kernel.require().kind())));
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
