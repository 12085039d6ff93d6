package tensorlogit.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import tensorlogit.FitCost;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;
import tensorlogit.spark.CachedBlocks;
import tensorlogit.spark.Columns;

/**
 * One way to fit.
 *
 * @param fit the timed part; it returns a way to read the answer afterwards
 */
record Contestant(String name, Function<Dataset<Row>, Supplier<Answer>> fit) {

  /** A vector and an intercept for each coefficient set; none if nothing was fitted. */
  record Answer(List<SparseVector> coefficients, double[] intercepts, Account account) {}

  /** What a contestant says of its own fit. The proven gap is relative. */
  record Account(String status, String provenGap, String order, String tensorSteps, String passes) {
    static final String HEADERS = "Status | Proven gap | Order | Tensor steps | Passes";

    /** {@code bound} is NaN if there is none. */
    static Account of(Status status, double bound, int order, TracePoint totals) {
      return new Account(
          status.label(),
          Double.isNaN(bound)
              ? "none"
              : String.format(Locale.ROOT, "%.1e", bound / totals.objective()),
          Integer.toString(order),
          Integer.toString(totals.tensorSteps()),
          "%s (%s Hessian)".formatted(totals.passes(), totals.hessianPasses()));
    }

    static Account ofIterations(int count) {
      return new Account("", "", "", "", count + " iterations");
    }

    String cells() {
      return String.join(" | ", status, provenGap, order, tensorSteps, passes);
    }
  }

  static <E extends LogisticRegression> E set(E estimator, Workload workload) {
    estimator
        .setRegParam(workload.penalty().regParam())
        .setElasticNetParam(workload.penalty().elasticNet())
        .setStandardization(workload.penalty().standardization());
    return estimator;
  }

  static Contestant of(String name, LogisticRegression estimator) {
    return new Contestant(
        name,
        data -> {
          LogisticRegressionModel model = estimator.fit(data);
          return () -> answer(model, estimator instanceof TensorLogisticRegression);
        });
  }

  private static Answer answer(LogisticRegressionModel model, boolean ours) {
    List<SparseVector> coefficients = new ArrayList<>();
    for (var rows = model.coefficientMatrix().rowIter(); rows.hasNext(); ) {
      coefficients.add(rows.next().toSparse());
    }
    return new Answer(
        coefficients,
        model.interceptVector().toArray(),
        ours
            ? account(FitReport.of(model))
            : Account.ofIterations(model.summary().totalIterations()));
  }

  private static Account account(FitReport report) {
    FitCost cost = report.cost();
    return Account.of(
        report.status(),
        Objects.requireNonNullElse(report.gapBound(), Double.NaN),
        report.solver().order(),
        new TracePoint(
            cost.iterations(),
            report.objective(),
            0,
            cost.tensorSteps(),
            cost.passes(),
            cost.hessianPasses(),
            cost.seconds()));
  }

  /** Spark's IRLS, which reads {@code regParam} in its own way. */
  static Contestant glm(Workload workload) {
    return new Contestant(
        "glm",
        data -> {
          GeneralizedLinearRegressionModel model =
              new GeneralizedLinearRegression()
                  .setFamily("binomial")
                  .setRegParam(workload.penalty().regParam())
                  .fit(data);
          return () ->
              new Answer(
                  List.of(model.coefficients().toSparse()),
                  new double[] {model.intercept()},
                  Account.ofIterations(model.summary().numIterations()));
        });
  }

  /** Reads the rows into blocks, and fits nothing. */
  static Contestant floor() {
    return new Contestant(
        "floor",
        data -> {
          Columns columns = new Columns("label", "features", null);
          try (CachedBlocks blocks =
              new CachedBlocks(
                  data, columns, "floor", Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES, 2)) {
            blocks.run(new DataSummary.Gather(Kernel.AUTO, 0));
          }
          return () -> new Answer(List.of(), new double[0], new Account("", "", "", "", "0"));
        });
  }
}
