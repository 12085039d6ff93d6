package tensorlogit.logistic.inference;

import java.util.function.IntUnaryOperator;
import tensorlogit.kernel.block.Limits;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.spec.SolverSpec;

/**
 * The inverse of the information matrix, for the coefficients as the model reports them. A
 * coefficient that changes along a flat direction cannot be estimated; the others have the same
 * variance under every generalised inverse.
 */
public final class Covariance {
  private final Design design;

  /** Over the coordinates, with NaN for those that cannot be estimated. */
  private final double[][] matrix;

  /** From the columns that are asked for to the design's. */
  private final IntUnaryOperator place;

  /** At x, with the weights as frequencies. */
  public Covariance(LogisticObjective objective, double[] x) {
    design = objective.design();
    place = column -> column;
    Cholesky information = Cholesky.of(objective.hessian(objective.loss().hessianAt(x, 1)));
    ModelUnits units = new ModelUnits(design);
    double[][] whitened = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      double[] functional = units.functional(i);
      // A feature's large offset makes the intercept's functional long, but excuses no more than
      // its rounding.
      double allowed =
          design.isIntercept(i) ? 1e-6 + 1e-10 * Vec.norm(functional) : 1e-6 * Vec.norm(functional);
      boolean estimable = Vec.norm(objective.flat().project(functional)) <= allowed;
      double factor = estimable ? 1 / Math.sqrt(design.data.weight()) : Double.NaN;
      whitened[i] = Vec.times(factor, information.whiten(functional));
    }
    matrix = Vec.dotProducts(whitened);
  }

  /** From a matrix over the coordinates that is in the reported coefficients' units already. */
  public Covariance(Design design, double[][] matrix) {
    this(design, matrix, column -> column);
  }

  private Covariance(Design design, double[][] matrix, IntUnaryOperator place) {
    this.design = design;
    this.matrix = matrix;
    this.place = place;
  }

  /** The report's table has lines for classes without rows too, of which there may be thousands. */
  public static boolean isWanted(Design design, SolverSpec spec) {
    return spec.inference()
        && design.spec.isMaximumLikelihood()
        && design.spec.coefficientSets() * (design.data.features() + 1L) <= 2L * Limits.HESSIAN;
  }

  /** The same for columns that the design knows under other numbers, or not at all. */
  public Covariance over(IntUnaryOperator renumbered) {
    return new Covariance(design, matrix, renumbered.andThen(place));
  }

  /**
   * The covariance of two coefficients, or NaN if either cannot be estimated. The intercept's
   * column is the feature count.
   */
  public double between(int set, int column, int otherSet, int otherColumn) {
    int first = design.coordinate(set, place.applyAsInt(column));
    int second = design.coordinate(otherSet, place.applyAsInt(otherColumn));
    return first < 0 || second < 0 ? Double.NaN : matrix[first][second];
  }
}
