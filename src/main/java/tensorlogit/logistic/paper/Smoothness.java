package tensorlogit.logistic.paper;

import java.util.Arrays;
import tensorlogit.kernel.pass.LeveragePass;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.optimize.Norm;

/**
 * A norm for the logistic objective, and the constants that are valid in it.
 *
 * <p>Along a change d of a row's margins, the loss's k-th derivative is the k-th cumulant of d
 * under the class probabilities. That is at most 1/4, 1/(6√3) and 1/8 of the k-th power of d's
 * range, for k = 2, 3 and 4. With λ the largest eigenvalue of Σ w x x' and ρ the longest row,
 *
 * <pre>
 * M_1 ≤ λ/4 + the ridge      M_2 ≤ ρλ/(6√3)      M_3 ≤ ρ²λ/8
 * </pre>
 *
 * <p>and under a softmax the range of d can be √2|d|.
 */
final class Smoothness {
  private final LogisticObjective objective;
  private final Design design;
  private final double[][] gram;
  private final double[][] ridge;

  /** Every output has the same. */
  private final Norm ofOneOutput;

  private double longestRow = Double.NaN;

  /** Costs the Gram matrix's pass, which is also the first Hessian's. */
  Smoothness(LogisticObjective objective, boolean euclidean) {
    this.objective = objective;
    design = objective.design();
    gram = objective.withoutOffsets().loss().hessianAt(design.nullPoint(), 1).gram();
    ridge = new double[design.width()][design.width()];
    for (int a = 0; a < ridge.length; a++) {
      ridge[a][a] = design.regulariser.ridge()[a];
    }
    ofOneOutput = euclidean ? ofCoefficients() : Norm.of(gramWithRidge(1));
  }

  /** Moving one coefficient by 1 moves its scaled coordinate, and the centred intercept with it. */
  private Norm ofCoefficients() {
    int width = design.width();
    double[][] basis = new double[width][width];
    for (int a = 0; a < width; a++) {
      basis[a][a] = design.scales[a];
      if (design.spec.fitIntercept() && !design.isIntercept(a)) {
        basis[a][width - 1] = design.view.centre()[design.columns[a]];
      }
    }
    return Norm.withOrthonormalBasis(width, basis);
  }

  private double[][] gramWithRidge(double factor) {
    double[][] sum = new double[gram.length][];
    Arrays.setAll(sum, a -> Vec.plus(ridge[a], factor, gram[a]));
    return sum;
  }

  Norm norm() {
    double[][] one = ofOneOutput.basis();
    double[][] all = new double[design.outputs() * one.length][];
    Arrays.setAll(all, i -> inOutput(i / one.length, one[i % one.length]));
    return Norm.withOrthonormalBasis(design.dimension(), all);
  }

  private double[] inOutput(int output, double[] direction) {
    double[] whole = new double[design.dimension()];
    System.arraycopy(direction, 0, whole, output * design.width(), design.width());
    return whole;
  }

  /** A valid M_p. The first call for an order above 1 costs a pass. */
  double lipschitz(int p) {
    double range = design.spec.multinomial() ? Math.pow(2, (p + 1) / 2.0) : 1;
    double bound =
        switch (p) {
          case 1 -> largest(gramWithRidge(range / 4));
          case 2 -> range * longestRow() * largest(gram) / (6 * Math.sqrt(3));
          default -> range * longestRow() * longestRow() * largest(gram) / 8;
        };
    if (!Double.isFinite(bound)) {
      throw new IllegalArgumentException(
          "The Lipschitz constant overflows in the Euclidean norm: rescale the features, or leave norm unset.");
    }
    // With nothing to fit, any constant is valid.
    return bound > 0 ? bound : 1;
  }

  /** The modulus of strong convexity, which comes from the ridge alone. */
  double sigma() {
    double[] values = ofOneOutput.eigenvalues(ridge);
    // Less the decomposition's rounding, so that it stays a lower bound.
    return values.length == 0 ? 1 : Math.max(0, values[0] - 1e-14 * Vec.maxAbs(values));
  }

  private double largest(double[][] matrix) {
    return Vec.maxAbs(ofOneOutput.eigenvalues(matrix));
  }

  /** In the dual norm. */
  private double longestRow() {
    if (Double.isNaN(longestRow)) {
      double[][] root =
          Arrays.stream(ofOneOutput.basis())
              .map(direction -> design.forKernels(inOutput(0, direction))[0])
              .toArray(double[][]::new);
      longestRow =
          Math.sqrt(objective.run(new LeveragePass(objective.view(), root, null)).maxima()[0]);
    }
    return longestRow;
  }
}
