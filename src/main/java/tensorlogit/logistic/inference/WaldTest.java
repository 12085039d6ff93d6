package tensorlogit.logistic.inference;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Subspace;
import tensorlogit.linalg.Vec;

/** The test that several estimates are all 0. */
public record WaldTest(double chiSquare, int degreesOfFreedom) {
  /** An estimate that has less than this share of its variance to itself repeats the others. */
  private static final double DEPENDENT = 1e-9;

  /**
   * b'V⁻¹b, over the estimates that have a variance; empty if none has. A singular V, as few
   * clusters give, is inverted on its range, and its rank is the degrees of freedom.
   */
  public static Optional<WaldTest> of(double[] estimates, double[][] covariance) {
    int[] known = IntStream.range(0, estimates.length).filter(i -> covariance[i][i] > 0).toArray();
    if (known.length == 0) {
      return Optional.empty();
    }
    double[] units =
        Arrays.stream(known).mapToDouble(i -> 1 / Math.sqrt(covariance[i][i])).toArray();
    double[][] correlation = Vec.select(covariance, known);
    Arrays.setAll(correlation, a -> Vec.times(units[a], Vec.timesEach(units, correlation[a])));
    Cholesky factor = Cholesky.revealing(correlation, DEPENDENT);
    Subspace outside =
        Subspace.spannedBy(
            factor.nullVectors().stream().map(z -> Vec.timesEach(units, z)).toList());
    double[] whitened =
        factor.whiten(Vec.timesEach(units, outside.removeFrom(Vec.select(estimates, known))));
    return Optional.of(new WaldTest(Vec.dot(whitened, whitened, 0, factor.rank()), factor.rank()));
  }

  public double pValue() {
    return Gamma.regularizedGammaQ(degreesOfFreedom / 2.0, chiSquare / 2);
  }
}
