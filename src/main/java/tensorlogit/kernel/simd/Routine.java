package tensorlogit.kernel.simd;

import static tensorlogit.kernel.simd.VectorKernel.LANES;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Chooses the {@link Loops} for one kind of arithmetic. Until it is optimised, Vector API code puts
 * every vector on the heap and is ten times slower than plain Java, and in a fresh JVM the compiler
 * is seconds behind. So the scalar loops run first. Once they have done enough to repay the
 * compiler, a thread rehearses the vector loops on made-up rows, and they take over when they have
 * stopped allocating. Both give the same bits, so the moment changes no result.
 */
@SuppressWarnings("ImmutableEnumChecker") // What is compiled is a state of the whole JVM.
enum Routine {
  MARGINS,
  COLUMN_SUMS,
  MOMENTS,
  EXP,
  CROSS,
  LINES,
  GRAM;

  /** Multiplications. They take the scalar loops about as long as compiling takes. */
  private static final long WORTH_COMPILING = 100_000_000;

  /** Short, because a busy compiler waits for many more calls before it takes a method. */
  private static final Duration PAUSE = Duration.ofNanos(500_000);

  private static final int MOST_REHEARSALS = 30_000;

  private final Progress progress = new Progress();

  private static final class Progress {
    final AtomicLong work = new AtomicLong();
    volatile Loops loops = new ScalarLoops();
  }

  /** The loops for a call of about so many multiplications. */
  Loops loops(long work) {
    if (progress.work.get() < WORTH_COMPILING) {
      long before = progress.work.getAndAdd(work);
      if (before < WORTH_COMPILING && before + work >= WORTH_COMPILING) {
        Thread thread = new Thread(null, this::warmUp, "tensorlogit warm-up: " + this, 0, false);
        thread.setDaemon(true);
        thread.start();
      }
    }
    return progress.loops;
  }

  /** Whether the vector loops have taken over. They never do where they will not compile. */
  boolean warmUp() {
    try {
      if (VectorLoops.SPECIES.length() != LANES
          || !(ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads)) {
        return false;
      }
      Loops vector = new VectorLoops();
      Rehearsal rehearsal = new Rehearsal();
      long thread = Thread.currentThread().getId();
      for (int round = 0; round < MOST_REHEARSALS; round++) {
        long before = threads.getThreadAllocatedBytes(thread);
        rehearsal.run(this, vector);
        if (threads.getThreadAllocatedBytes(thread) - before < Rehearsal.BYTES_IF_BOXED) {
          progress.loops = vector;
          return true;
        }
        LockSupport.parkNanos(PAUSE.toNanos());
      }
    } catch (LinkageError | UnsupportedOperationException e) {
      // The incubating API has changed, or this JVM does not count allocations.
    }
    return false;
  }
}
