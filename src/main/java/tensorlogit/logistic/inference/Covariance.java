package tensorlogit.logistic.inference;

import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Limits;
import tensorlogit.kernel.block.Renumbering;
import tensorlogit.kernel.sandwich.MeatPass;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.problem.OccurringFeatures;
import tensorlogit.logistic.spec.SolverSpec;

/**
 * The inverse of the information matrix, for the coefficients as the table reports them. A
 * coefficient that changes along a flat direction cannot be estimated; the others have the same
 * variance under every generalised inverse.
 */
public final class Covariance {
  /**
   * A robust variance below this share of the model's comes from scores that cancel: it is
   * rounding.
   */
  private static final double LEAST_SHARE = 1e-13;

  private final Design design;

  /** Over the coordinates, with NaN for those that cannot be estimated. */
  private final double[][] matrix;

  /** From the columns that are asked for to the design's. */
  private final IntUnaryOperator place;

  private final Supplier<Sandwich> sandwich;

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
    sandwich =
        () ->
            Sandwich.of(
                objective,
                x,
                IntStream.range(0, x.length)
                    .mapToObj(i -> information.solve(units.functional(i)))
                    .toArray(double[][]::new));
  }

  /** From a matrix over the coordinates that is in the reported coefficients' units already. */
  public Covariance(Design design, double[][] matrix, Supplier<Sandwich> sandwich) {
    this(design, matrix, column -> column, sandwich);
  }

  private Covariance(
      Design design, double[][] matrix, IntUnaryOperator place, Supplier<Sandwich> sandwich) {
    this.sandwich = sandwich;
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
  public Covariance over(OccurringFeatures features) {
    Renumbering columns = new Renumbering(features.declared(), features.columns());
    return new Covariance(
        design,
        matrix,
        column -> place.applyAsInt(features.place(column)),
        () -> {
          Sandwich own = sandwich.get();
          return new Sandwich(own.pass().over(columns), own.bread());
        });
  }

  /** A sandwich covariance, and the rows or clusters behind it. */
  public record Robust(Covariance covariance, long units) {}

  /**
   * The sandwich covariance, with the weights as sampling weights.
   *
   * @param sum runs the pass over the rows that were fitted
   * @param clustered whether it adds up the scores of each of G clusters, which calls for G/(G-1)
   */
  public Robust robust(Function<MeatPass, MeatPass.Meat> sum, boolean clustered) {
    Sandwich parts = sandwich.get();
    MeatPass.Meat meat = sum.apply(parts.pass());
    double[][] robust = parts.around(meat, clustered ? meat.units() / (meat.units() - 1.0) : 1);
    boolean[] known = new boolean[robust.length];
    for (int i = 0; i < known.length; i++) {
      known[i] =
          robust[i][i] > LEAST_SHARE * design.data.typicalWeight() * matrix[i][i]
              && Double.isFinite(robust[i][i]);
    }
    for (int i = 0; i < known.length; i++) {
      for (int j = 0; j < known.length; j++) {
        robust[i][j] = known[i] && known[j] ? robust[i][j] : Double.NaN;
      }
    }
    return new Robust(new Covariance(design, robust, place, sandwich), meat.units());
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
