package tensorlogit.kernel.sandwich;

import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Adds up the scores of each cluster, in two steps: within a partition, and then over all. Between
 * them the sums travel in batches, because a message for each would cost far more than its sum.
 */
public final class ClusterScores {
  /** In the first step a task holds about so many bytes of sums. */
  private static final long HELD_BYTES = 16 << 20;

  private static final int BYTES_PER_SUM = 120;

  /** Encoded sums of some clusters. A cluster's sums are always in batches of the same bucket. */
  public record Batch(int bucket, byte[] sums) {}

  private ClusterScores() {}

  /** As far as bounded memory allows: a cluster may come out several times. */
  public static Iterator<Batch> batches(Iterator<UnitScore> scores, int buckets) {
    return new Refilled<>() {
      @Override
      protected boolean refill(Queue<Batch> ready) {
        Map<Long, UnitScore> sums = new LinkedHashMap<>();
        for (long bytes = 0; bytes < HELD_BYTES && scores.hasNext(); ) {
          bytes += add(scores.next(), sums);
        }
        sums.values().stream()
            .collect(
                Collectors.groupingBy(
                    sum -> Math.floorMod(sum.cluster, buckets), TreeMap::new, Collectors.toList()))
            .forEach((bucket, alike) -> ready.add(new Batch(bucket, encoded(alike))));
        return scores.hasNext();
      }
    };
  }

  /**
   * One sum for each cluster, from batches that are sorted by bucket. It holds a bucket at a time.
   */
  public static Iterator<UnitScore> totals(Iterator<Batch> sorted) {
    return new Refilled<>() {
      private final Map<Long, UnitScore> sums = new LinkedHashMap<>();
      private int bucket;

      @Override
      protected boolean refill(Queue<UnitScore> ready) {
        Batch next = sorted.hasNext() ? sorted.next() : null;
        if (next == null || next.bucket != bucket) {
          ready.addAll(sums.values());
          sums.clear();
        }
        if (next == null) {
          return false;
        }
        bucket = next.bucket;
        for (ByteBuffer bytes = ByteBuffer.wrap(next.sums); bytes.hasRemaining(); ) {
          add(UnitScore.read(bytes), sums);
        }
        return true;
      }
    };
  }

  /** Returns the bytes by which the sums have grown. */
  private static long add(UnitScore score, Map<Long, UnitScore> sums) {
    UnitScore sum = sums.putIfAbsent(score.cluster, score);
    if (sum == null) {
      return (long) BYTES_PER_SUM + score.bytes();
    }
    long before = sum.bytes();
    sum.add(score);
    return sum.bytes() - before;
  }

  private static byte[] encoded(List<UnitScore> sums) {
    ByteBuffer bytes = ByteBuffer.allocate(sums.stream().mapToInt(UnitScore::bytes).sum());
    sums.forEach(sum -> sum.write(bytes));
    return bytes.array();
  }
}
