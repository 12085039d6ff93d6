package tensorlogit.linalg;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The factor L D L' of an exact positive semi-definite matrix, with diagonal pivoting, in as many
 * bits as its entries need. Like {@link Cholesky}, it raises the pivots below its floor to it.
 */
public final class BigCholesky {
  /** The bits between the least real pivot and the floor, and between the floor and rounding. */
  private static final int GUARD = 64;

  /** Those of a zero on the diagonal: smaller than any sum of products of three doubles. */
  private static final int NO_SCALE = -1700;

  private final int bits;
  private final BigFloat floor;

  /** Row and column i are divided by 2 to this power, which brings the diagonal near 1. */
  private final int[] scales;

  private final int[] order;

  /** For each pivot, L's column, by original index and in units of 2^-bits. */
  private final List<BigInteger[]> columns = new ArrayList<>();

  private final List<BigFloat> pivots = new ArrayList<>();

  /** For solving: the floor lies below the last digit of any term that was summed. */
  public static BigCholesky of(BigFloat[][] matrix) {
    return new BigCholesky(matrix, span(matrix) + GUARD);
  }

  /** For the rank: pivots below about 2^-depth of their diagonal entry count as zero. */
  public static BigCholesky revealing(BigFloat[][] matrix, int depth) {
    return new BigCholesky(matrix, depth);
  }

  /** The most bits in a diagonal entry, which is how far the sizes of its terms lie apart. */
  public static int span(BigFloat[][] matrix) {
    return IntStream.range(0, matrix.length)
        .map(i -> matrix[i][i].highestBit() - matrix[i][i].lowestBit())
        .reduce(2 * GUARD, Math::max);
  }

  private BigCholesky(BigFloat[][] matrix, int depth) {
    int n = matrix.length;
    bits = Math.max(depth, span(matrix)) + GUARD;
    floor = BigFloat.ONE.scaled(-depth);
    order = IntStream.range(0, n).toArray();
    scales = new int[n];
    Arrays.setAll(
        scales, i -> matrix[i][i].signum() == 0 ? NO_SCALE : matrix[i][i].highestBit() >> 1);
    BigInteger[] remaining = new BigInteger[n];
    Arrays.setAll(remaining, i -> matrix[i][i].inUnitsOf(2 * scales[i] - bits));
    for (int k = 0; k < n; k++) {
      Interruption.check();
      for (int other = k + 1; other < n; other++) {
        if (remaining[order[other]].compareTo(remaining[order[k]]) > 0) {
          int index = order[other];
          order[other] = order[k];
          order[k] = index;
        }
      }
      BigFloat pivot = BigFloat.of(remaining[order[k]], -bits);
      if (pivot.compareTo(floor) <= 0) {
        break;
      }
      columns.add(nextColumn(matrix[order[k]], k, remaining));
      pivots.add(pivot);
    }
  }

  private BigInteger[] nextColumn(BigFloat[] source, int k, BigInteger[] remaining) {
    int j = order[k];
    BigInteger[] weighted = new BigInteger[k];
    Arrays.setAll(
        weighted, e -> pivots.get(e).inUnitsOf(-bits).multiply(columns.get(e)[j]).shiftRight(bits));
    BigInteger[] column = new BigInteger[order.length];
    for (int place = k + 1; place < order.length; place++) {
      int i = order[place];
      BigInteger sum = BigInteger.ZERO;
      for (int e = 0; e < k; e++) {
        sum = sum.add(columns.get(e)[i].multiply(weighted[e]));
      }
      BigInteger entry =
          source[i].inUnitsOf(scales[i] + scales[j] - bits).subtract(sum.shiftRight(bits));
      column[i] = entry.shiftLeft(bits).divide(remaining[j]);
      remaining[i] = remaining[i].subtract(column[i].multiply(entry).shiftRight(bits));
    }
    return column;
  }

  /** The precision of its solutions. */
  public int bits() {
    return bits;
  }

  public int rank() {
    return pivots.size();
  }

  /** The columns that the others explain, in the order of {@link #nullVectors}. */
  public int[] dependent() {
    return Arrays.copyOfRange(order, rank(), order.length);
  }

  private BigFloat pivot(int k) {
    return k < rank() ? pivots.get(k) : floor;
  }

  private BigFloat entry(int k, int place) {
    return BigFloat.of(columns.get(k)[order[place]], -bits);
  }

  /** L⁻¹b, in pivot order. */
  private BigFloat[] forward(BigFloat[] b) {
    Interruption.check();
    BigFloat[] y = new BigFloat[order.length];
    for (int place = 0; place < y.length; place++) {
      BigFloat sum = b[order[place]].scaled(-scales[order[place]]);
      for (int k = 0; k < Math.min(place, rank()); k++) {
        sum = y[k].signum() == 0 ? sum : sum.minus(entry(k, place).times(y[k]));
      }
      y[place] = sum.rounded(bits);
    }
    return y;
  }

  private BigFloat[] backward(BigFloat[] y) {
    BigFloat[] x = new BigFloat[y.length];
    for (int k = y.length - 1; k >= 0; k--) {
      for (int place = k + 1; place < y.length && k < rank(); place++) {
        y[k] = y[k].minus(entry(k, place).times(y[place]));
      }
      y[k] = y[k].rounded(bits);
      x[order[k]] = y[k].scaled(-scales[order[k]]);
    }
    return x;
  }

  /** A⁻¹b. */
  public BigFloat[] solve(BigFloat[] b) {
    BigFloat[] y = forward(b);
    int longest = Integer.MIN_VALUE / 2;
    for (int k = 0; k < y.length; k++) {
      // Outside the range, what is only the rounding of the other entries must not become a step.
      boolean isRounding = k >= rank() && y[k].highestBit() < longest - bits + GUARD / 2;
      y[k] = isRounding ? BigFloat.ZERO : y[k].over(pivot(k), bits);
      longest = k < rank() && y[k].signum() != 0 ? Math.max(longest, y[k].highestBit()) : longest;
    }
    return backward(y);
  }

  /** A vector y with y·y = b'A⁻¹b, linear in b. It is NaN if b lies outside A's range. */
  public double[] whiten(BigFloat[] b) {
    BigFloat[] y = forward(b);
    double[] whitened = new double[y.length];
    Arrays.setAll(
        whitened, k -> y[k].signum() * Math.sqrt(y[k].times(y[k]).over(pivot(k), 53).toDouble()));
    double outside = Vec.maxAbs(Arrays.copyOfRange(whitened, rank(), y.length));
    Arrays.fill(whitened, rank(), y.length, 0);
    return outside <= 1e-6 * Vec.maxAbs(whitened) ? whitened : Vec.times(Double.NaN, whitened);
  }

  /** A basis of the null space: each vector writes one dependent column in the independent ones. */
  public List<BigFloat[]> nullVectors() {
    List<BigFloat[]> vectors = new ArrayList<>();
    for (int k = rank(); k < order.length; k++) {
      BigFloat[] y = BigFloat.zeros(order.length);
      y[k] = BigFloat.ONE.scaled(scales[order[k]]);
      vectors.add(backward(y));
    }
    return vectors;
  }

  /** The rows and columns at {@code places}. */
  public static BigFloat[][] select(BigFloat[][] matrix, int[] places) {
    return Arrays.stream(places)
        .mapToObj(i -> select(matrix[i], places))
        .toArray(BigFloat[][]::new);
  }

  public static BigFloat[] select(BigFloat[] vector, int[] places) {
    return Arrays.stream(places).mapToObj(i -> vector[i]).toArray(BigFloat[]::new);
  }
}
