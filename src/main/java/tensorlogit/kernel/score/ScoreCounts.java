package tensorlogit.kernel.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The weight of the rows inside and outside one class at each score, with no shuffle. Scores are
 * told apart to ten digits. Where there are too many, they all lose their last bits until few
 * enough are left, and so near neighbours count as tied.
 */
public final class ScoreCounts implements Serializable {
  private static final long serialVersionUID = 1;

  /** The most cells that may be asked for. */
  static final int MOST_CELLS = 1 << 15;

  /** While cells are sorted, the low bits of each key hold its place. */
  private static final int PLACE_BITS = 18;

  /** Beyond these log-odds, no probability is left in a double. */
  private static final double FARTHEST = 750;

  private final int cells;
  private int lostBits = PLACE_BITS;
  private int size;
  private long[] keys = new long[0];
  private double[] inside = new double[0];
  private double[] outside = new double[0];

  ScoreCounts(int cells) {
    this.cells = cells;
  }

  void add(double logOdds, boolean isInside, double weight) {
    double score = Math.max(-FARTHEST, Math.min(FARTHEST, logOdds)) + 0.0;
    put(ordered(Double.doubleToLongBits(score)), isInside ? weight : 0, isInside ? 0 : weight);
  }

  /** Between a double's bits and a long that sorts as the double does, either way. */
  private static long ordered(long bits) {
    return bits ^ ((bits >> 63) & Long.MAX_VALUE);
  }

  private void put(long key, double in, double out) {
    if (size == 4 * cells) {
      condense();
    }
    if (size == keys.length) {
      resize(Math.max(64, 2 * size));
    }
    keys[size] = key;
    inside[size] = in;
    outside[size++] = out;
  }

  private void resize(int length) {
    keys = Arrays.copyOf(keys, length);
    inside = Arrays.copyOf(inside, length);
    outside = Arrays.copyOf(outside, length);
  }

  void addAll(ScoreCounts other) {
    lostBits = Math.max(lostBits, other.lostBits);
    for (int i = 0; i < other.size; i++) {
      put(other.keys[i], other.inside[i], other.outside[i]);
    }
  }

  /** Leaves one cell for each score, ascending. */
  void condense() {
    long[] sorted = new long[size];
    Arrays.setAll(sorted, i -> (keys[i] >> PLACE_BITS << PLACE_BITS) | i);
    Arrays.sort(sorted);
    int count = distinct(sorted);
    while (count > cells) {
      lostBits++;
      count = distinct(sorted);
    }
    double[] in = inside;
    double[] out = outside;
    keys = new long[count];
    inside = new double[count];
    outside = new double[count];
    size = 0;
    for (long entry : sorted) {
      long middle = (entry >> lostBits << lostBits) | (1L << (lostBits - 1));
      if (size == 0 || keys[size - 1] != middle) {
        keys[size++] = middle;
      }
      int place = (int) (entry & ((1 << PLACE_BITS) - 1));
      inside[size - 1] += in[place];
      outside[size - 1] += out[place];
    }
  }

  private int distinct(long[] sorted) {
    int count = 0;
    for (int i = 0; i < sorted.length; i++) {
      count += i == 0 || sorted[i] >> lostBits != sorted[i - 1] >> lostBits ? 1 : 0;
    }
    return count;
  }

  RankCurves curves() {
    condense();
    double full = (Arrays.stream(inside).sum() + Arrays.stream(outside).sum()) / Stretch.PER_CURVE;
    List<Stretch> stretches = new ArrayList<>();
    for (int i = size - 1; i >= 0; i--) {
      Stretch ties = new Stretch(0);
      ties.tie(inside[i], outside[i], Double.longBitsToDouble(ordered(keys[i])));
      ties.addTo(stretches, full);
    }
    return RankCurves.of(stretches);
  }
}
