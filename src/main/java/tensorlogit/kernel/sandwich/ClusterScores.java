package tensorlogit.kernel.sandwich;

import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Adds up the scores that belong to one cluster. */
public final class ClusterScores {
  /** A task holds about so many bytes of sums. */
  private static final long HELD_BYTES = 16 << 20;

  private static final int BYTES_PER_SUM = 120;

  private ClusterScores() {}

  /** As far as bounded memory allows: a cluster may come out several times. */
  public static Iterator<UnitScore> combined(Iterator<UnitScore> scores) {
    return new Refilled<>() {
      @Override
      protected boolean refill(Queue<UnitScore> ready) {
        Map<Long, UnitScore> sums = new HashMap<>();
        for (long bytes = 0; bytes < HELD_BYTES && scores.hasNext(); ) {
          UnitScore score = scores.next();
          UnitScore sum = sums.putIfAbsent(score.cluster, score);
          if (sum == null) {
            ready.add(score);
            bytes += BYTES_PER_SUM + 12L * score.entries();
          } else {
            int before = sum.entries();
            sum.add(score);
            bytes += 12L * (sum.entries() - before);
          }
        }
        return scores.hasNext();
      }
    };
  }

  /** One sum for each cluster, from scores that are sorted by it. */
  public static Iterator<UnitScore> totals(Iterator<UnitScore> sorted) {
    return new Refilled<>() {
      private @Nullable UnitScore open;

      @Override
      protected boolean refill(Queue<UnitScore> ready) {
        UnitScore next = sorted.hasNext() ? sorted.next() : null;
        if (open != null && next != null && next.cluster == open.cluster) {
          open.add(next);
          return true;
        }
        if (open != null) {
          ready.add(open);
        }
        open = next;
        return next != null;
      }
    };
  }
}
