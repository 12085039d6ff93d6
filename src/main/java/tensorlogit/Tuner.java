package tensorlogit;

import static tensorlogit.logistic.spec.Preconditions.require;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.slf4j.LoggerFactory;
import tensorlogit.kernel.score.RankCurves;
import tensorlogit.logistic.path.Candidate;
import tensorlogit.logistic.path.CrossValidation;
import tensorlogit.logistic.path.FoldedData;
import tensorlogit.logistic.path.Metric;
import tensorlogit.logistic.path.Prediction;
import tensorlogit.logistic.path.Tried;
import tensorlogit.logistic.path.TuningSpec;
import tensorlogit.logistic.path.Validation;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.spark.Folding;

/** One call of {@link TensorLogisticRegressionCV#fit}: choose a penalty, then fit all the rows. */
final class Tuner {
  /** The time left is judged by so many candidates: weak penalties take longer than strong ones. */
  private static final int PACE_FROM = 4;

  private final TensorLogisticRegressionCV estimator;
  private final Dataset<?> dataset;
  private final Consumer<TuningProgress> listener;
  private final double[] regParams;
  private final double[] elasticNets;
  private final long began = System.nanoTime();
  private final Deque<Double> latestSeconds = new ArrayDeque<>();

  Tuner(
      TensorLogisticRegressionCV estimator, Dataset<?> dataset, Consumer<TuningProgress> listener) {
    this.estimator = estimator;
    this.dataset = dataset;
    this.listener = listener;
    regParams = estimator.isSet(estimator.regParams()) ? estimator.getRegParams() : new double[0];
    elasticNets = Arrays.stream(estimator.getElasticNetParams()).distinct().toArray();
  }

  LogisticRegressionModel run() {
    require(
        !estimator.getFirth(),
        "Firth's correction has no strength to choose, so it cannot be cross-validated: unset firth, or fit it without folds.");
    for (double elasticNet : elasticNets) {
      for (double regParam : regParams.length == 0 ? new double[] {1} : regParams) {
        new Settings(under(new Candidate(regParam, elasticNet))).checkBeforeReading();
      }
    }
    String column = estimator.getFoldCol().isEmpty() ? null : estimator.getFoldCol();
    require(
        !estimator.isSet(estimator.penaltyFactors())
            || Arrays.stream(estimator.getPenaltyFactors()).anyMatch(factor -> factor > 0),
        "Every penalty factor is 0, so there is no penalty to choose.");
    Folding folding =
        column == null && !estimator.getClusterCol().isEmpty()
            ? Folding.byCluster(
                dataset, estimator.getClusterCol(), estimator.getNumFolds(), estimator.getSeed())
            : new Folding(estimator.getNumFolds(), estimator.getSeed(), column);
    Training training = new Training(under(new Candidate(1, elasticNets[0])), dataset);
    try (Reading reading = training.open(folding)) {
      return reading.blocks.execute(
          () -> reading.untilSteady(() -> tune(training, reading, folding)));
    }
  }

  /** The plain estimator that has this penalty, and all our other params. */
  private TensorLogisticRegression under(Candidate candidate) {
    return estimator
        .copyValues(new TensorLogisticRegression(estimator.uid()), ParamMap.empty())
        .setRegParam(candidate.regParam())
        .setElasticNetParam(candidate.elasticNet());
  }

  private LogisticRegressionModel tune(Training training, Reading reading, Folding folding) {
    Settings settings = training.settings;
    FoldedData data =
        FoldedData.of(
            reading.blocks,
            folding.count(),
            folding.isDealt(),
            settings.kernel(),
            training.expectedFeatures());
    ModelSpec spec = training.model(reading.prepared(data::whole).summary());
    latestSeconds.clear();
    latestSeconds.add(seconds());
    Validation found =
        CrossValidation.run(data, spec, settings.solver(null), tuningSpec(spec), this::tell);

    TensorLogisticRegression chosen = under(found.choice());
    LogisticRegressionModel start =
        MllibInternals.model(estimator.uid(), found.coefficients(), spec);
    chosen.copyValues(start, ParamMap.empty());
    LogisticRegressionModel model =
        new Training(chosen, dataset)
            .fitOnce(reading, start, new Attempts(estimator.progressListener()), 0);
    MllibInternals.attachSummary(
        model, dataset, settings.columns(), report(FitReport.of(model), found, reading));
    return model;
  }

  private TuningSpec tuningSpec(ModelSpec spec) {
    // As in MLlib's model, a multinomial one ignores the single threshold.
    double[] thresholds =
        !spec.multinomial()
            ? new double[] {1 - estimator.getThreshold(), estimator.getThreshold()}
            : estimator.isDefined(estimator.thresholds())
                ? estimator.getThresholds()
                : new double[0];
    return new TuningSpec(
        regParams,
        elasticNets,
        Metric.named(estimator.getMetric()),
        estimator.getRule().equals(TensorLogisticRegressionCV.ONE_STANDARD_ERROR),
        thresholds,
        estimator.getOrder() == 3 ? Prediction.BENT : Prediction.TANGENT);
  }

  private double seconds() {
    return (System.nanoTime() - began) * 1e-9;
  }

  private void tell(Tried tried, int done, int planned) {
    double now = seconds();
    double pace = (now - latestSeconds.getFirst()) / latestSeconds.size();
    latestSeconds.add(now);
    if (latestSeconds.size() > PACE_FROM) {
      latestSeconds.removeFirst();
    }
    Candidate candidate = tried.candidate();
    listener.accept(
        new TuningProgress(
            done,
            planned,
            candidate.regParam(),
            candidate.elasticNet(),
            tried.mean(),
            now,
            pace * (planned - done)));
  }

  private FitReport report(FitReport last, Validation found, Reading reading) {
    List<String> warnings = new TuningWarnings(estimator, found, last.classes()).all();
    warnings.forEach(LoggerFactory.getLogger(TensorLogisticRegressionCV.class)::warn);
    FitCost own = last.cost();
    return last.tuned(
        new Tuning(
            estimator.getMetric(),
            estimator.getRule(),
            found.tried().stream().map(Tuner::line).toList(),
            found.chosen(),
            heldOut(found.unseen()),
            found.courses().stream()
                .map(
                    course ->
                        new CoefficientPath(
                            last.features().get(course.feature()),
                            last.multinomial() ? course.set() : 1,
                            listOf(course.values())))
                .toList()),
        new FitCost(
            own.iterations(),
            own.tensorSteps(),
            own.passes() + found.passes(),
            own.hessianPasses() + found.hessianPasses(),
            reading.blocks.jobs(),
            own.cachedBytes(),
            seconds()),
        warnings);
  }

  private static Tuning.Line line(Tried tried) {
    return new Tuning.Line(
        tried.candidate().regParam(),
        tried.candidate().elasticNet(),
        tried.byFold(),
        tried.mean(),
        tried.standardError(),
        tried.nonZeros(),
        tried.converged());
  }

  private static HeldOut heldOut(Validation.Unseen unseen) {
    List<RankCurves> all = unseen.curves();
    return new HeldOut(
        unseen.logLoss(),
        unseen.accuracy(),
        unseen.auc(),
        IntStream.range(0, all.size())
            .filter(k -> !Double.isNaN(all.get(k).auc()))
            .mapToObj(k -> curves(all.size() == 1 ? 1 : k, all.get(k)))
            .toList());
  }

  private static HeldOut.Curves curves(int classIndex, RankCurves curves) {
    return new HeldOut.Curves(
        classIndex,
        curves.auc(),
        listOf(curves.falsePositiveRates()),
        listOf(curves.truePositiveRates()),
        listOf(curves.predicted()),
        listOf(curves.observed()));
  }

  private static List<Double> listOf(double[] values) {
    return Arrays.stream(values).boxed().toList();
  }
}
