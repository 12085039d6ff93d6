package tensorlogit.logistic.proof;

import java.util.Arrays;
import java.util.Optional;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Vec;

/**
 * The proof that a dual point with exactly balanced slopes lies beside the summed one.
 *
 * <p>Without a penalty, any leftover slope s makes the dual objective -∞. A further Newton step δ
 * on those coordinates, with H δ = -s, removes it whatever its rounding error was. That step is
 * never taken: it is enough that it is short, and keeps every probability positive.
 *
 * @param length a bound on √(δ'Hδ)
 * @param reach a bound on the change that δ makes in any row's log-odds
 * @param inflation the largest factor by which the other columns inflate a coefficient's variance
 */
record Rebalancing(double length, double reach, double inflation) {

  /**
   * Empty if the Hessian's own rounding could hide a direction without curvature.
   *
   * @param factor of the Hessian over the coordinates that are balanced, as are the other arrays
   * @param sizes the root of the sum of the magnitudes behind each diagonal entry
   * @param errors bounds on the errors of the slopes
   * @param ranges the greatest magnitude of each column
   */
  static Optional<Rebalancing> of(
      Cholesky factor, double[] sizes, double[] slopes, double[] errors, double[] ranges) {

    if (factor.isSingular()) {
      return Optional.empty();
    }
    // The roots of H⁻¹'s diagonal bound each entry of a vector whose H-norm is 1.
    double[] roots = new double[slopes.length];
    Arrays.setAll(
        roots,
        j -> Vec.norm(factor.whiten(Vec.spread(new double[] {1}, new int[] {j}, roots.length))));
    if (!(Rounding.OF_SUMS * Math.pow(Vec.dot(sizes, roots), 2) < 0.25)) {
      return Optional.empty();
    }
    double length = 1.5 * (Vec.norm(factor.whiten(slopes)) + Vec.dot(errors, roots));
    return Optional.of(
        new Rebalancing(
            length,
            3 * Vec.dot(ranges, roots) * length,
            Math.pow(Vec.maxAbs(Vec.timesEach(sizes, roots)), 2)));
  }
}
