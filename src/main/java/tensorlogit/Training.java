package tensorlogit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MetadataUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.logistic.LogisticSolver;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.CountNames;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.TracePoint;
import tensorlogit.spark.CachedBlocks;
import tensorlogit.spark.Columns;
import tensorlogit.spark.Folding;

/** One call of {@code fit}: from a data set to MLlib's model, with the report attached. */
final class Training {
  /**
   * Assumed, for the size of the first job's results, when the metadata gives no vector size. At
   * most 15 of them then reach the driver, which fetches them one by one if they are larger.
   */
  private static final int ASSUMED_FEATURES = 1 << 17;

  final Settings settings;
  private final TensorLogisticRegression estimator;
  private final Dataset<?> dataset;
  private final StructField labelColumn;
  private final StructField featuresColumn;
  private final long began = System.nanoTime();

  Training(TensorLogisticRegression estimator, Dataset<?> dataset) {
    this.estimator = estimator;
    this.dataset = dataset;
    settings = new Settings(estimator);
    labelColumn = field(dataset, estimator.getLabelCol());
    featuresColumn = field(dataset, estimator.getFeaturesCol());
  }

  /** Only a nested name is worth the planning of a query. */
  private static StructField field(Dataset<?> dataset, String name) {
    return List.of(dataset.columns()).contains(name)
        ? dataset.schema().apply(name)
        : dataset.select(name).schema().fields()[0];
  }

  LogisticRegressionModel run() {
    settings.checkBeforeReading();
    try (Reading reading = open(null)) {
      return reading.blocks.execute(() -> fit(reading, estimator.initialModel(), 0));
    }
  }

  /** All that decides how the rows are cached. Fits that agree in it can share a reading. */
  record Packing(Columns columns, Kernel kernel, long blockBytes, int depth, long driverBytes) {}

  Packing packing() {
    return new Packing(
        settings.columns(),
        settings.kernel(),
        settings.blockBytes(),
        estimator.getAggregationDepth(),
        (long) estimator.getDriverFitMB() << 20);
  }

  /** Runs no job yet. */
  Reading open(@Nullable Folding folding) {
    Packing how = packing();
    CachedBlocks blocks =
        new CachedBlocks(
            dataset, how.columns, folding, estimator.uid(), how.kernel, how.blockBytes, how.depth);
    blocks.allowOnDriver(how.driverBytes);
    return new Reading(
        blocks, new InputChanges(size -> ColumnNames.features(featuresColumn, size)));
  }

  int expectedFeatures() {
    int declared = AttributeGroup.fromStructField(featuresColumn).size();
    return declared < 0 ? ASSUMED_FEATURES : declared;
  }

  /** The objective that the params ask for on these rows. */
  ModelSpec model(DataSummary data) {
    requireRows(data);
    return settings.model(data, labelColumn);
  }

  /** {@code jobsBefore} of the reading's jobs were for other fits. */
  LogisticRegressionModel fit(
      Reading reading, @Nullable LogisticRegressionModel initial, int jobsBefore) {
    Attempts attempts = new Attempts(estimator.progressListener());
    return reading.untilSteady(() -> fitOnce(reading, initial, attempts, jobsBefore));
  }

  /** Throws if the input changes. */
  LogisticRegressionModel fitOnce(
      Reading reading,
      @Nullable LogisticRegressionModel initial,
      Attempts attempts,
      int jobsBefore) {
    CachedBlocks blocks = reading.blocks;
    InputChanges changes = reading.changes;
    PreparedData prepared =
        reading.prepared(() -> PreparedData.of(blocks, settings.kernel(), expectedFeatures()));
    DataSummary data = prepared.summary();
    ModelSpec spec = model(data);
    List<String> warnings = new ArrayList<>();
    changes.warning(data).ifPresent(warnings::add);
    SolverSpec solver =
        settings.solver(Settings.start(initial, spec, data.features(), warnings::add));
    attempts
        .landmark()
        .ifPresent(
            known -> {
              Solution now =
                  LogisticSolver.solve(prepared, spec, known.evaluation(solver), p -> {});
              changes.admitObjective(known.objective(), now.objective());
            });
    Solution solution =
        attempts.joined(LogisticSolver.solve(prepared, spec, attempts.next(solver), attempts));
    FitReport report = report(solution, data, spec, solver, warnings, blocks, jobsBefore);
    report.warnings().forEach(LoggerFactory.getLogger(TensorLogisticRegression.class)::warn);

    LogisticRegressionModel model =
        MllibInternals.model(estimator.uid(), solution.coefficients(), spec);
    if (settings.hasOffset()) {
      model = new OffsetLogisticRegressionModel(model);
    }
    estimator.copyValues(model, ParamMap.empty());
    StorableBounds.prepare(model);
    MllibInternals.attachSummary(model, dataset, settings.columns(), report);
    return model;
  }

  private void requireRows(DataSummary data) {
    if (data.rows() == 0) {
      Columns columns = settings.columns();
      throw new IllegalArgumentException(
          "There are no rows to fit: the columns '%s' and '%s' are empty%s."
                  .formatted(
                      columns.label(),
                      columns.features(),
                      columns.weight() == null
                          ? ""
                          : ", or every weight in '" + columns.weight() + "' is 0")
              + (columns.trials() == null ? "" : " Rows of 0 trials do not count."));
    }
  }

  private FitReport report(
      Solution solution,
      DataSummary data,
      ModelSpec spec,
      SolverSpec solver,
      List<String> earlier,
      CachedBlocks blocks,
      int jobsBefore) {
    List<String> features = ColumnNames.features(featuresColumn, data.features());
    List<String> classes = ColumnNames.classes(labelColumn, spec.classes());
    List<String> separating = SeparatingNames.of(solution, data, featuresColumn, features);
    Warnings warnings = new Warnings(solution, data, spec, solver, features, classes, separating);
    List<String> sentences = warnings.all();
    sentences.addAll(earlier);
    countsHint(spec).ifPresent(sentences::add);
    if (spec.isPenalised() && settings.params().getCovarianceType().equals(Settings.ROBUST)) {
      sentences.add(
          "A penalised fit has no standard errors, so it has no robust ones: set regParam to 0 for them.");
    }
    Inference inference = new Inference(settings, blocks, data, spec, solution);
    sentences.addAll(inference.warnings());
    CoefficientLines table =
        new CoefficientLines(solution.coefficients(), inference.covariance, spec, features);
    Solution.Findings found = solution.findings();
    Solution.Ran ran = solution.ran();
    TracePoint last = solution.last();
    return new FitReport(
        new FitReport.Parts(
            solution.status(),
            new SolverUsed(ran.method(), ran.order(), data.kernel().label(), details(ran, blocks)),
            data.inputRows(),
            data.inputWeight(),
            classes,
            spec.multinomial(),
            spec.fitIntercept(),
            features,
            solution.objective(),
            solution.gapBound().isPresent() ? solution.gapBound().getAsDouble() : null,
            table,
            table.covariance(),
            table.covariance() == null ? warnings.whyNoInference() : null,
            inference.statistics,
            new Diagnosis(
                found.separatedRows(),
                found.completeSeparation(),
                separating,
                found.collinearFeatures().stream().map(group -> named(group, features)).toList()),
            new FitCost(
                last.iteration(),
                last.tensorSteps(),
                last.passes() + inference.passes(),
                last.hessianPasses() + inference.hessianPasses(),
                blocks.jobs() - jobsBefore,
                data.bytes(),
                (System.nanoTime() - began) * 1e-9),
            solution.trace(),
            List.copyOf(sentences)),
        choices(spec, inference, table));
  }

  private static Map<String, Serializable> details(Solution.Ran ran, CachedBlocks blocks) {
    Map<String, Serializable> details = new LinkedHashMap<>(ran.details());
    if (blocks.isOnDriver()) {
      details.put("rows", "on the driver");
    }
    return details;
  }

  private static List<String> named(List<Integer> indexes, List<String> names) {
    return indexes.stream().map(names::get).toList();
  }

  /** Metadata, a family or a reference class all say that the user means classes. */
  private Optional<String> countsHint(ModelSpec spec) {
    if (spec.classes() <= 2
        || MetadataUtils.getNumClasses(labelColumn).isDefined()
        || !estimator.getFamily().equalsIgnoreCase("auto")
        || spec.referenceClass().isPresent()) {
      return Optional.empty();
    }
    return Stream.of(dataset.schema().fields())
        .filter(
            column ->
                column.dataType() instanceof NumericType
                    && !column.equals(labelColumn)
                    && CountNames.suggestsTrials(column.name()))
        .findFirst()
        .map(
            column ->
                "The label is fitted as %s unrelated classes: if it counts successes out of '%s', set trialsCol; if not, set family to multinomial."
                    .formatted(spec.classes(), column.name()));
  }

  private FitChoices choices(ModelSpec spec, Inference inference, CoefficientLines table) {
    Columns columns = settings.columns();
    double[] factors = spec.penaltyFactors();
    return new FitChoices(
        shown(columns.offset()),
        shown(columns.trials()),
        columns.shares(),
        inference.covarianceType(),
        shown(columns.cluster()),
        inference.clusters,
        spec.referenceClass().isPresent() ? spec.referenceClass().getAsInt() : null,
        factors == null ? List.of() : Arrays.stream(factors).boxed().toList(),
        table.covariance() == null
            ? List.of()
            : CategoryColumns.of(featuresColumn, List.of(dataset.columns())).stream()
                .flatMap(span -> table.test(span).stream())
                .toList());
  }

  private @Nullable String shown(@Nullable String column) {
    return column == null ? null : ColumnNames.shown(field(dataset, column));
  }
}
