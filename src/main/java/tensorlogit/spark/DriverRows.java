package tensorlogit.spark;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SerializableWritable;
import org.apache.spark.SparkEnv;
import org.apache.spark.storage.BlockResult;
import org.apache.spark.storage.RDDBlockId;
import scala.Option;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.linalg.Interruption;

/**
 * The blocks of a small data set, held by the driver, where a pass costs no job. The partitions
 * stay apart and are added in order, so a sum has the bits that a job would have given it.
 */
final class DriverRows implements AutoCloseable {
  private static final long MILLISECONDS_BETWEEN_CHECKS = 50;

  private final List<List<Block>> partitions;
  private final int threads;
  private final ExecutorService pool;

  DriverRows(List<List<Block>> partitions, int threads) {
    this.partitions = partitions;
    this.threads = threads;
    pool =
        Executors.newFixedThreadPool(
            threads,
            work -> {
              Thread thread = new Thread(work, "tensorlogit pass");
              thread.setDaemon(true);
              return thread;
            });
  }

  /** In local mode the cache is in this JVM, and nothing is copied. Empty if it has lost a part. */
  @SuppressWarnings("unchecked") // The RDD's own element type.
  static Optional<Partial<Fetched>> inCache(BlocksRdd rows, Kernel kernel) {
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
              new Fetch(kernel),
              Iterators.map(
                  held.iterator(),
                  stored -> StoredBlock.unwrap((SerializableWritable<StoredBlock>) stored)));
      all = all == null ? one : all.plus(one);
    }
    return Optional.ofNullable(all);
  }

  <R extends Pass.Result<R>> R run(Pass<R> pass) {
    // No more results wait than there are threads, since each may be a whole Hessian.
    Deque<Future<R>> running = new ArrayDeque<>();
    Iterator<List<Block>> waiting = partitions.iterator();
    try {
      R total = null;
      do {
        while (waiting.hasNext() && running.size() < threads) {
          Iterator<Block> blocks = Iterators.map(waiting.next().iterator(), DriverRows::checked);
          running.add(pool.submit(() -> pass.sum(blocks)));
        }
        R part = await(running.element());
        running.remove();
        total = total == null ? part : total.merge(part);
      } while (waiting.hasNext() || !running.isEmpty());
      return total;
    } finally {
      running.forEach(abandoned -> abandoned.cancel(true));
    }
  }

  private static Block checked(Block block) {
    Interruption.check();
    return block;
  }

  private static <R> R await(Future<R> sum) {
    while (true) {
      try {
        return sum.get(MILLISECONDS_BETWEEN_CHECKS, TimeUnit.MILLISECONDS);
      } catch (TimeoutException e) {
        Interruption.check();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CancellationException("The fit was interrupted.");
      } catch (ExecutionException e) {
        if (e.getCause() instanceof Error error) {
          throw error;
        }
        throw e.getCause() instanceof RuntimeException own ? own : new IllegalStateException(e);
      }
    }
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }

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

  record Fetch(Kernel kernel) implements Pass<Fetched> {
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
}
