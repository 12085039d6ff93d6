package tensorlogit.logistic;

import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.logistic.wide.WideCosts;

/** Fits without a dense Hessian, however narrow the rows. */
public final class WideRoute {
  private WideRoute() {}

  public static Solution solve(
      PreparedData data, ModelSpec model, SolverSpec spec, FitListener listener) {
    Design design = Design.sparse(data.summary(), model, spec.kernel());
    WideCosts costs = new WideCosts(design, data.rows().budget());
    return WideFit.withoutHessian(data.rows(), costs, spec, "", listener);
  }
}
