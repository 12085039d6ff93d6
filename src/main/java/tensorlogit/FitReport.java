package tensorlogit;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.jspecify.annotations.Nullable;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;

/**
 * The verdict on one fit: whether it reached the optimum, the proof, the diagnosis, the statistics
 * and the cost. Immutable. Only the library makes reports, so that later releases can add to them.
 */
public final class FitReport implements Serializable {
  private static final long serialVersionUID = 1;

  /** The parts, as a record so that they are declared once. */
  record Parts(
      Status status,
      SolverUsed solver,
      long rows,
      double weightSum,
      List<String> classes,
      boolean multinomial,
      boolean hasIntercept,
      List<String> features,
      double objective,
      @Nullable Double gapBound,
      List<Coefficient> coefficients,
      double @Nullable [][] covariance,
      @Nullable String whyNoInference,
      @Nullable FitStatistics statistics,
      Diagnosis diagnosis,
      FitCost cost,
      List<TracePoint> trace,
      List<String> warnings)
      implements Serializable {}

  private final Parts parts;

  private final @Nullable Tuning tuning;
  private final FitCost cost;
  private final FitChoices choices;

  @SuppressWarnings("serial") // The lists that streams and List.of make are serialisable.
  private final List<String> warnings;

  FitReport(Parts parts) {
    this(parts, FitChoices.NONE);
  }

  FitReport(Parts parts, FitChoices choices) {
    this(parts, choices, null, parts.cost(), parts.warnings());
  }

  private FitReport(
      Parts parts,
      FitChoices choices,
      @Nullable Tuning tuning,
      FitCost cost,
      List<String> warnings) {
    this.parts = parts;
    this.choices = choices;
    this.tuning = tuning;
    this.cost = cost;
    this.warnings = warnings;
  }

  /** This report as the end of a cross-validation, which has its own cost and warnings. */
  FitReport tuned(Tuning how, FitCost whole, List<String> more) {
    return new FitReport(
        parts, choices, how, whole, Stream.concat(warnings.stream(), more.stream()).toList());
  }

  /**
   * The report of a model that {@link TensorLogisticRegression} fitted in this JVM.
   *
   * @throws IllegalArgumentException for any other model; like MLlib's summary, a report is not
   *     saved with the model
   */
  public static FitReport of(LogisticRegressionModel model) {
    Optional<FitReport> report =
        model.hasSummary() ? LazySummary.reportIn(model.summary()) : Optional.empty();
    return report.orElseThrow(
        () ->
            new IllegalArgumentException(
                "This model has no fit report: it was loaded from storage, or TensorLogisticRegression did not fit it."));
  }

  public Status status() {
    return parts.status();
  }

  public SolverUsed solver() {
    return parts.solver();
  }

  /** The rows used: those of positive weight. */
  public long rows() {
    return parts.rows();
  }

  public double weightSum() {
    return parts.weightSum();
  }

  /** The classes in order: the values in the label's nominal metadata, else 0, 1 and so on. */
  public List<String> classes() {
    return parts.classes();
  }

  /** Whether every class has its own coefficients. */
  public boolean multinomial() {
    return parts.multinomial();
  }

  public boolean hasIntercept() {
    return parts.hasIntercept();
  }

  /** The names in the vector column's metadata; an unnamed feature has its index, from 0. */
  public List<String> features() {
    return parts.features();
  }

  /** MLlib's objective at the returned coefficients; for a Firth fit, with Firth's penalty. */
  public double objective() {
    return parts.objective();
  }

  /** A proven bound on the objective's distance from its optimum, or null if none was obtained. */
  public @Nullable Double gapBound() {
    return parts.gapBound();
  }

  /** The column of offsets, or null. */
  public @Nullable String offsetColumn() {
    return choices.offsetColumn();
  }

  /** The column of trials if the label counts successes, and else null. */
  public @Nullable String trialsColumn() {
    return choices.trialsColumn();
  }

  /** Whether the label is a share between 0 and 1. */
  public boolean fractional() {
    return choices.fractional();
  }

  /** One for each feature, or none if none were given. */
  public List<Double> penaltyFactors() {
    return choices.penaltyFactors();
  }

  /**
   * The index of the class that {@link #coefficients()} are told against, or null if none was
   * chosen.
   */
  public @Nullable Integer referenceClass() {
    return choices.referenceClass();
  }

  /** What any standard errors come from: "model", "robust" or "cluster". */
  public String covarianceType() {
    return choices.covarianceType();
  }

  /** The column of clusters, or null. */
  public @Nullable String clusterColumn() {
    return choices.clusterColumn();
  }

  /** The clusters behind the standard errors; 0 without clustered errors. */
  public long clusters() {
    return choices.clusters();
  }

  /** One for each categorical column that has standard errors. */
  public List<TermTest> termTests() {
    return choices.termTests();
  }

  /**
   * Class by class: the intercept if one was fitted, then the features in order. With a reference
   * class they are the model's less that class's, whose own lines in a multinomial fit are 0.
   */
  public List<Coefficient> coefficients() {
    return parts.coefficients();
  }

  /**
   * A copy of the covariance of {@link #coefficients()}, in their order, with NaN for what cannot
   * be estimated. Null when {@link #whyNoInference()} gives a reason.
   */
  public double @Nullable [][] covariance() {
    double[][] covariance = parts.covariance();
    if (covariance == null) {
      return null;
    }
    double[][] copy = new double[covariance.length][];
    for (int i = 0; i < copy.length; i++) {
      copy[i] = covariance[i].clone();
    }
    return copy;
  }

  /** A sentence on why there are no standard errors, or null when there are. */
  public @Nullable String whyNoInference() {
    return parts.whyNoInference();
  }

  /** Deviance, AIC and BIC. Null for penalised, bounded and wide fits, which have no rank. */
  public @Nullable FitStatistics statistics() {
    return parts.statistics();
  }

  public Diagnosis diagnosis() {
    return parts.diagnosis();
  }

  /**
   * After cross-validation, the iterations and steps are the last fit's, and the rest is of all.
   */
  public FitCost cost() {
    return cost;
  }

  /** Whether {@link TensorLogisticRegressionCV} chose the penalty. */
  public boolean hasTuning() {
    return tuning != null;
  }

  /**
   * How the penalty was chosen.
   *
   * @throws IllegalStateException unless {@link #hasTuning()}
   */
  public Tuning tuning() {
    if (tuning == null) {
      throw new IllegalStateException(
          "This model's penalty was given, not chosen: fit with TensorLogisticRegressionCV.");
    }
    return tuning;
  }

  /** The start and every iteration. */
  public List<TracePoint> trace() {
    return parts.trace();
  }

  /** Whole sentences, each with its remedy. */
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public String toString() {
    return "FitReport(%s, objective %s, gap bound %s, %s iterations, %s passes, %s warnings)"
        .formatted(
            status().label(),
            objective(),
            gapBound(),
            cost().iterations(),
            cost().passes(),
            warnings().size());
  }
}
