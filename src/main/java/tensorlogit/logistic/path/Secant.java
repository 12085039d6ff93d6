package tensorlogit.logistic.path;

import java.util.Arrays;

/** Predicts the next optimum from the last two, for a fit that has no Hessian to do it with. */
final class Secant {
  private Secant() {}

  /**
   * Goes on in a straight line, and stops a lasso's coefficient at 0.
   *
   * @param share the next step along the path, over the one from {@code before} to {@code last}
   */
  static double[][] beyond(double[][] before, double[][] last, double share, boolean lasso) {
    double[][] next = new double[last.length][last[0].length];
    for (int set = 0; set < next.length; set++) {
      double[] from = before[set];
      double[] to = last[set];
      Arrays.setAll(
          next[set],
          j -> {
            double ahead = to[j] + share * (to[j] - from[j]);
            return lasso && j < to.length - 1 && ahead * to[j] <= 0 ? 0 : ahead;
          });
    }
    return next;
  }
}
