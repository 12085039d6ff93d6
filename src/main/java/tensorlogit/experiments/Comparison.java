package tensorlogit.experiments;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;

/** Several methods on one objective and one data set, each through the estimator on Spark. */
public final class Comparison {
  private final List<String> methods;

  /** Each method is a name, or a name, a colon and an order. */
  public Comparison(List<String> methods) {
    this.methods = methods.stream().map(String::strip).toList();
    if (methods.isEmpty() || new HashSet<>(this.methods).size() < methods.size()) {
      throw new IllegalArgumentException("Name each method to compare once.");
    }

    for (String typed : this.methods) {
      if (!SolverMethod.LABELS.contains(typed.replaceFirst(":[123]$", ""))) {
        throw new IllegalArgumentException(
            "\"%s\" is no method. Choose from %s, perhaps with an order, as in optimal:2."
                .formatted(typed, String.join(", ", SolverMethod.LABELS)));
      }
    }
  }

  /** Refuses, before any data is read, a method whose order or assumptions are wrong. */
  public void check(TensorLogisticRegression shared) {
    if (shared.getFirth()) {
      throw new IllegalArgumentException(
          "Firth's correction has one method only, so there is nothing to compare.");
    }
    methods.forEach(method -> entrant(shared, method));
  }

  private static TensorLogisticRegression entrant(TensorLogisticRegression shared, String typed) {
    String[] parts = typed.split(":", -1);
    SolverMethod kind = SolverMethod.named(parts[0]);
    TensorLogisticRegression estimator = shared.copy(ParamMap.empty()).setMethod(parts[0]);
    if (parts.length > 1) {
      estimator.setOrder(Integer.parseInt(parts[1]));
    } else if (kind == SolverMethod.OPTIMAL_ADAPTIVE) {
      estimator.setOrder(2);
    }
    if (!kind.isFromPaper()) {
      estimator.clear(estimator.norm());
    }
    if (!kind.takesConstant()) {
      estimator.clear(estimator.lipschitz());
      estimator.clear(estimator.adaptiveLipschitz());
    }
    if (!kind.restarts()) {
      estimator.clear(estimator.earlyRestart());
    }
    if (kind != SolverMethod.RESTARTED) {
      estimator.clear(estimator.q());
    }
    boolean stronglyConvex = shared.getRegParam() > 0 && !shared.getFitIntercept();
    PaperSpec.DEFAULT.check(kind, OptionalInt.of(estimator.getOrder()), stronglyConvex);
    return estimator;
  }

  /**
   * Fits with each method in turn.
   *
   * @param shared the objective, and settings of which each method takes those that it can use
   * @param problem the data's name
   * @param listener hears of each fit as it ends
   */
  public Panel run(
      TensorLogisticRegression shared,
      Dataset<Row> data,
      String problem,
      Consumer<FitReport> listener) {
    boolean cachedHere = data.storageLevel().equals(StorageLevel.NONE());
    if (cachedHere) {
      data.persist(StorageLevel.MEMORY_AND_DISK());
    }
    try {
      // The default method finds the optimum, and warms the JVM for the methods that are timed.
      TensorLogisticRegression exact = entrant(shared, "tensor:3").setTol(1e-7);
      exact.clear(exact.maxIter());
      FitReport reference = FitReport.of(exact.fit(data));
      List<FitReport> reports = new ArrayList<>();
      for (String method : methods) {
        reports.add(FitReport.of(entrant(shared, method).fit(data)));
        listener.accept(reports.get(reports.size() - 1));
      }
      return panel(problem, reference, reports);
    } finally {
      if (cachedHere) {
        data.unpersist();
      }
    }
  }

  private static Panel panel(String problem, FitReport reference, List<FitReport> reports) {
    double least =
        reports.stream().mapToDouble(FitReport::objective).reduce(reference.objective(), Math::min);
    List<Curve> curves =
        reports.stream()
            .map(
                report ->
                    new Curve(
                        problem,
                        report.solver().method(),
                        report.solver().order(),
                        report.status(),
                        report.solver().details(),
                        report.trace(),
                        Curve.gapsAbove(least, report.trace())))
            .toList();
    String setting =
        "Gaps are measured from %s, the least objective found, also by a tight fit with the default method (%s)."
            .formatted(least, reference.status().label());
    return new Panel("compare", "compare", problem, "objective − least found", setting, curves);
  }
}
