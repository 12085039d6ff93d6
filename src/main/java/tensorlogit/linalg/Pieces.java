package tensorlogit.linalg;

import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Loops over long vectors, on all the driver's cores. The pieces depend on the length alone and are
 * added in order, so a sum has the same bits on any number of threads.
 */
public final class Pieces {
  /** A shorter loop ends before another thread has woken. */
  private static final int PIECE = 1 << 16;

  private Pieces() {}

  /** A loop from one index up to another, and what it has summed. */
  public interface Loop {
    double run(int from, int to);
  }

  public static double sum(int length, Loop loop) {
    double[] parts = new double[Math.max(1, length / PIECE)];
    each(
        parts.length,
        length,
        p -> parts[p] = loop.run(p * PIECE, p == parts.length - 1 ? length : (p + 1) * PIECE));
    double sum = 0;
    for (double part : parts) {
      sum += part;
    }
    return sum;
  }

  /** Runs independent tasks that together walk {@code length} entries. */
  public static void each(int tasks, int length, IntConsumer task) {
    IntStream all = IntStream.range(0, tasks);
    (length >= 2 * PIECE ? all.parallel() : all).forEach(task);
  }
}
