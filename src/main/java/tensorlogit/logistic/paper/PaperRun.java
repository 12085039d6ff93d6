package tensorlogit.logistic.paper;

import java.io.Serializable;
import java.util.Map;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.optimize.Minimizer;
import tensorlogit.optimize.Optimum;

/**
 * A run as the paper makes it: from 0, with no certificate, and with no stop when the classes turn
 * out to be separable.
 *
 * @param optimum its point is in the solver's coordinates
 * @param details the norm and the constants
 */
public record PaperRun(Optimum optimum, Map<String, Serializable> details) {

  public static PaperRun of(
      PreparedData data,
      ModelSpec model,
      SolverMethod method,
      int order,
      PaperSpec spec,
      Minimizer minimizer) {
    LogisticObjective objective = LogisticObjective.of(data, model, Kernel.AUTO);
    PaperMethod paper = new PaperMethod(objective, method, order, spec);
    Optimum optimum = minimizer.minimize(paper, objective, new double[objective.dimension()]);
    return new PaperRun(optimum, paper.details());
  }
}
