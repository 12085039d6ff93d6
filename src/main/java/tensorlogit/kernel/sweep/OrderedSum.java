package tensorlogit.kernel.sweep;

import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Block;
import tensorlogit.linalg.Interruption;

/**
 * One pass over some slices, on several threads. Each takes the next slice, and waits for its turn
 * to add the sum, so it never holds more than one, which may be a whole Hessian. The caller is one
 * of the threads, and so does not depend on a free one in the common pool.
 */
final class OrderedSum<R extends Pass.Result<R>> {
  private static final long MILLISECONDS_BETWEEN_CHECKS = 50;

  private final Pass<R> pass;
  private final List<List<Block>> slices;
  private final AtomicInteger taken = new AtomicInteger();
  private int added;
  private @Nullable R total;

  /** The first, which ends the work of every thread. */
  private volatile @Nullable Throwable failure;

  OrderedSum(Pass<R> pass, List<List<Block>> slices) {
    this.pass = pass;
    this.slices = slices;
  }

  R on(int threads) {
    for (int other = 1; other < Math.min(threads, slices.size()); other++) {
      ForkJoinPool.commonPool().execute(this::work);
    }
    try {
      work();
      awaitTurn(slices.size());
      return Objects.requireNonNull(total);
    } finally {
      abandon();
    }
  }

  private void work() {
    try {
      for (int s = taken.getAndIncrement(); s < slices.size(); s = taken.getAndIncrement()) {
        add(s, pass.sum(checked(slices.get(s).iterator())));
      }
    } catch (RuntimeException | Error e) {
      fail(e);
    }
  }

  private synchronized void add(int slice, R sum) {
    awaitTurn(slice);
    total = total == null ? sum : total.merge(sum);
    added++;
    notifyAll();
  }

  private synchronized void awaitTurn(int slice) {
    try {
      for (check(); added < slice; check()) {
        wait(MILLISECONDS_BETWEEN_CHECKS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The fit was interrupted.");
    }
  }

  private synchronized void fail(Throwable cause) {
    failure = failure == null ? cause : failure;
    notifyAll();
  }

  /** Whatever ends the caller's work, no other thread goes on or waits for it. */
  private synchronized void abandon() {
    if (added < slices.size()) {
      fail(new CancellationException());
    }
  }

  private void check() {
    if (failure instanceof RuntimeException first) {
      throw first;
    }
    if (failure instanceof Error first) {
      throw first;
    }
    Interruption.check();
  }

  private Iterator<Block> checked(Iterator<Block> blocks) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return blocks.hasNext();
      }

      @Override
      public Block next() {
        check();
        return blocks.next();
      }
    };
  }
}
