package tensorlogit.kernel.exact;

import java.util.Arrays;
import tensorlogit.linalg.BigFloat;

/** Each row's margins under coefficients of any precision, however much their terms cancel. */
final class ExactMargins {
  /** Up to this size of the terms, twice a double's precision leaves errors below 1e-18. */
  private static final double MODERATE = 0x1p40;

  private static final double LARGEST = 1e300;

  /** By how much each class leads the row's own. */
  final double[] ahead;

  /** For each class, the sum of its terms' magnitudes. */
  final double[] sizes;

  private final BigFloat[] coefficients;
  private final int width;

  /** The classes before this one have no coefficients: class 0, if the model is binomial. */
  private final int first;

  private final double[] high;
  private final double[] low;
  private final double[] sums;
  private final double[] errors;

  /** 1 for a point, whose margins include the offsets, and 0 for a direction. */
  private final int offsetShare;

  static ExactMargins atPoint(ExactRows rows, BigFloat[] point) {
    return new ExactMargins(rows, point, 1);
  }

  static ExactMargins along(ExactRows rows, BigFloat[] direction) {
    return new ExactMargins(rows, direction, 0);
  }

  private ExactMargins(ExactRows rows, BigFloat[] coefficients, int offsetShare) {
    this.offsetShare = offsetShare;
    this.coefficients = coefficients;
    width = rows.width();
    first = rows.classes() - (width == 0 ? 1 : coefficients.length / width);
    high = BigFloat.toDoubles(coefficients);
    low = new double[high.length];
    Arrays.setAll(
        low,
        i -> Double.isFinite(high[i]) ? coefficients[i].minus(BigFloat.of(high[i])).toDouble() : 0);
    ahead = new double[rows.classes()];
    sizes = new double[ahead.length];
    sums = new double[ahead.length];
    errors = new double[ahead.length];
  }

  void load(ExactRows.Cursor row) {
    for (int k = first; k < ahead.length; k++) {
      sumWithErrors(row, k);
    }
    for (int k = 0; k < ahead.length; k++) {
      ahead[k] =
          k == row.own
              ? 0
              : sizes[k] + sizes[row.own] < MODERATE
                  ? (sums[k] - sums[row.own]) + (errors[k] - errors[row.own])
                  : Math.max(-LARGEST, Math.min(LARGEST, exactlyAhead(row, k).toDouble()));
    }
  }

  /** The compensated dot product of Ogita, Rump and Oishi. */
  private void sumWithErrors(ExactRows.Cursor row, int k) {
    int base = (k - first) * width;
    double sum = offset(row, k);
    double error = 0;
    double size = Math.abs(sum);
    for (int e = 0; e < row.count; e++) {
      double x = row.values[e];
      int j = base + row.places[e];
      double product = x * high[j];
      double next = sum + product;
      double part = next - sum;
      error +=
          Math.fma(x, high[j], -product) + x * low[j] + ((sum - (next - part)) + (product - part));
      sum = next;
      size += Math.abs(product);
    }
    sums[k] = sum;
    errors[k] = error;
    sizes[k] = size;
  }

  BigFloat exactlyAhead(ExactRows.Cursor row, int k) {
    BigFloat sum = BigFloat.of(offset(row, k) - offset(row, row.own));
    for (int e = 0; e < row.count; e++) {
      int a = row.places[e];
      sum = sum.plus(coefficient(k, a).minus(coefficient(row.own, a)).times(row.values[e]));
    }
    return sum;
  }

  /** Only a binomial model has offsets. */
  private double offset(ExactRows.Cursor row, int k) {
    return k == 1 && row.offset != 0 ? offsetShare * row.offset : 0;
  }

  private BigFloat coefficient(int k, int place) {
    return k < first ? BigFloat.ZERO : coefficients[(k - first) * width + place];
  }
}
