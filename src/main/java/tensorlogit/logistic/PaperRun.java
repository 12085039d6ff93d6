package tensorlogit.logistic;

import java.io.Serializable;
import java.util.Map;
import tensorlogit.kernel.DataSummary;
import tensorlogit.kernel.Kernel;
import tensorlogit.kernel.PassRunner;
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
      PassRunner rows,
      DataSummary data,
      ModelSpec model,
      String method,
      int order,
      PaperSpec spec,
      Minimizer minimizer) {
    Design design = new Design(data, model, Kernel.AUTO);
    LogisticObjective objective =
        new LogisticObjective(design, design.frame, new CountingRunner(rows));
    PaperMethod paper = new PaperMethod(objective, method, order, spec);
    Optimum optimum = minimizer.minimize(paper, objective, new double[design.dimension()]);
    return new PaperRun(optimum, paper.details());
  }
}
