package tensorlogit.logistic.inference;

import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.pass.LeveragePass;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.Metered;

/**
 * The mean loss less ln det H / (2 Σ w): Firth's bias reduction, which is Jeffreys' prior. Its
 * minimiser is finite even under separation. An evaluation is a Hessian pass and a leverage pass.
 */
public final class FirthObjective implements Metered {
  private final LogisticObjective objective;
  private @Nullable Cholesky information;

  public FirthObjective(LogisticObjective objective) {
    this.objective = objective;
  }

  /** The latest information matrix's inverse times v: with it, a step is Fisher scoring. */
  public double[] precondition(double[] v) {
    return information == null ? v.clone() : information.solve(v);
  }

  @Override
  public int dimension() {
    return objective.dimension();
  }

  @Override
  public Evaluation evaluate(double[] x, int order) {
    Design design = objective.design();
    double[][] hessian = objective.loss().hessianAt(x, 1).hessian();
    // A constant curvature along the flat directions leaves the determinant on the others.
    objective.flat().addProjectionTo(hessian, 1);
    Cholesky factor = Cholesky.of(hessian);
    if (factor.isSingular()) {
      return Evaluation.of(Double.POSITIVE_INFINITY, new double[x.length]);
    }
    information = factor;
    LeveragePass pass =
        new LeveragePass(objective.view(), root(design, factor), design.forKernels(x));
    double[] slope = design.vector(objective.run(pass));
    Evaluation loss = objective.evaluate(x, 1);
    double share = -1 / (2 * design.data.weight());
    return Evaluation.of(
        loss.value() + share * factor.logDeterminant(), Vec.plus(loss.gradient(), share, slope));
  }

  /** Vectors rⱼ, as the kernels take them, with Σ (rⱼ·x)² = x'H⁻¹x. */
  private static double[][] root(Design design, Cholesky factor) {
    int width = design.width();
    double[][] root = new double[width][design.data.features() + 1];
    for (int a = 0; a < width; a++) {
      double[] unit = new double[width];
      unit[a] = 1 / design.scales[a];
      double[] column = factor.whiten(unit);
      for (int j = 0; j < width; j++) {
        root[j][design.columns[a]] = column[j];
      }
    }
    return root;
  }

  @Override
  public int passes() {
    return objective.passes();
  }

  @Override
  public int hessianPasses() {
    return objective.hessianPasses();
  }
}
