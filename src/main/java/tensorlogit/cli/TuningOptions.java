package tensorlogit.cli;

import static tensorlogit.cli.FitOptions.set;
import static tensorlogit.logistic.spec.Preconditions.require;

import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.ml.param.ParamMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.TensorLogisticRegressionCV;
import tensorlogit.TuningProgress;
import tensorlogit.evaluation.Holdout;

/** The flags that keep rows out of a fit, to choose its penalty or to judge it. */
final class TuningOptions {
  @Option(
      names = "--cv",
      paramLabel = "K",
      description = "Choose the penalty's strength by K-fold cross-validation.")
  private @Nullable Integer folds;

  @Option(
      names = "--reg-params",
      split = ",",
      hideParamSyntax = true,
      paramLabel = "X,X,...",
      description = "With --cv, the strengths to try. Default: a path from an empty model down.")
  private double @Nullable [] regParams;

  @Option(
      names = "--elastic-nets",
      split = ",",
      hideParamSyntax = true,
      paramLabel = "X,X,...",
      description = "With --cv, the shares of L1 to try. Default: that of --elastic-net.")
  private double @Nullable [] elasticNets;

  @Option(
      names = "--metric",
      paramLabel = "NAME",
      description = "With --cv, the judge: logLoss (the default), areaUnderROC or accuracy.")
  private @Nullable String metric;

  @Option(
      names = "--rule",
      paramLabel = "NAME",
      description =
          "With --cv: best (the default), or oneStandardError for the strongest penalty that is nearly as good.")
  private @Nullable String rule;

  @Option(
      names = "--holdout",
      paramLabel = "SHARE",
      description = "Keep this share of the rows out of the fit, and report on them.")
  private @Nullable Double share;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Decides the folds and the held-out rows. Default: 0.")
  private @Nullable Long seed;

  Optional<Holdout> holdout() {
    if (share != null && !(share > 0 && share < 1)) {
      throw new IllegalArgumentException(
          "--holdout cannot be %s. It takes a share between 0 and 1, such as 0.2."
              .formatted(share));
    }
    return Optional.ofNullable(share).map(part -> new Holdout(part, seed == null ? 0 : seed));
  }

  /**
   * The estimator itself, or with --cv one that has its params. Call it early to check the flags.
   */
  TensorLogisticRegression around(TensorLogisticRegression plain, Consumer<String> progress) {
    if (folds == null) {
      require(
          Stream.of(regParams, elasticNets, metric, rule).allMatch(flag -> flag == null),
          "--reg-params, --elastic-nets, --metric and --rule are for cross-validation: add --cv 5.");
      require(seed == null || share != null, "--seed is for --cv and --holdout: add one of them.");
      return plain;
    }
    require(
        !plain.getFirth(),
        "--firth has no strength to choose, so it cannot go with --cv. To judge it on new rows, use --holdout.");
    require(
        regParams == null || !plain.isSet(plain.regParam()),
        "Give --reg-params or --reg-param, not both.");
    require(
        elasticNets == null || !plain.isSet(plain.elasticNetParam()),
        "Give --elastic-nets or --elastic-net, not both.");
    TensorLogisticRegressionCV estimator =
        plain.copyValues(new TensorLogisticRegressionCV(), ParamMap.empty());
    if (plain.isSet(plain.regParam())) {
      estimator.setRegParams(new double[] {plain.getRegParam()}).clear(estimator.regParam());
    }
    set(
        "--cv",
        folds,
        "a whole number " + estimator.numFolds().doc().replaceFirst(".*: ", ""),
        estimator::setNumFolds);
    set("--reg-params", regParams, "numbers from 0 up", estimator::setRegParams);
    set("--elastic-nets", elasticNets, "numbers from 0 to 1", estimator::setElasticNetParams);
    set("--metric", metric, estimator.metric().doc(), estimator::setMetric);
    set("--rule", rule, estimator.rule().doc(), estimator::setRule);
    set("--seed", seed, "a whole number", estimator::setSeed);
    return estimator.setTuningListener(step -> progress.accept(line(step, estimator.getMetric())));
  }

  private static String line(TuningProgress step, String metric) {
    return String.format(
        Locale.ROOT,
        "penalty %2d of %d   regParam %.3e   elasticNetParam %.3g   %s %.6f   %6.1f s, about %.0f s left",
        step.done(),
        step.planned(),
        step.regParam(),
        step.elasticNetParam(),
        metric,
        step.meanMetric(),
        step.seconds(),
        step.secondsLeft());
  }
}
