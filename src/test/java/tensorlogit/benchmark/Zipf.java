package tensorlogit.benchmark;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Ranks from 0 with a long tail: rank r has a chance in proportion to (r + shift)^-exponent. */
final class Zipf {
  private final double[] cumulative;

  Zipf(int size, int shift, double exponent) {
    cumulative = new double[size];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + shift, -exponent));
    for (int rank = 1; rank < size; rank++) {
      cumulative[rank] += cumulative[rank - 1];
    }
  }

  int draw(SplittableRandom random) {
    int found =
        Arrays.binarySearch(cumulative, random.nextDouble(cumulative[cumulative.length - 1]));
    return found < 0 ? -found - 1 : found;
  }
}
