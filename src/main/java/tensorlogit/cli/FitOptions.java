package tensorlogit.cli;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.input.TrainingData;
import tensorlogit.input.columns.SideColumn;

/** From flags to an estimator. A flag that is not given leaves the estimator's own default. */
final class FitOptions {
  /** MLlib's families. */
  enum Family {
    AUTO,
    BINOMIAL,
    MULTINOMIAL
  }

  @Option(
      names = "--reg-param",
      paramLabel = "X",
      description = "The strength of the penalty. Default: 0.")
  private @Nullable Double regParam;

  @Option(
      names = "--elastic-net",
      paramLabel = "X",
      description = "The penalty's share of L1, from 0 (ridge, the default) to 1 (lasso).")
  private @Nullable Double elasticNet;

  @Option(names = "--no-intercept", description = "Fit no intercept.")
  private boolean noIntercept;

  @Option(
      names = "--no-standardization",
      description = "Penalise the coefficients in the features' own units.")
  private boolean noStandardization;

  @Option(
      names = "--family",
      paramLabel = "NAME",
      description = "binomial, multinomial, or auto (the default) to go by the number of classes.")
  private Family family = Family.AUTO;

  @Option(
      names = "--firth",
      description = "Apply Firth's correction, for separation and rare events.")
  private boolean firth;

  @Mixin private BoundOptions bounds = new BoundOptions();

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description =
          "The solver: tensor (the default), newton, lbfgs, or one of the paper's methods.")
  private @Nullable String method;

  @Option(
      names = "--order",
      paramLabel = "N",
      description = "The highest derivative that the method uses. Default: 3.")
  private @Nullable Integer order;

  @Option(
      names = "--lipschitz",
      paramLabel = "X",
      description = "The Lipschitz constant, for the paper's methods.")
  private @Nullable Double lipschitz;

  @Option(
      names = "--adaptive-lipschitz",
      description = "Revise that constant at each step, which is usually much faster.")
  private boolean adaptiveLipschitz;

  @Option(
      names = "--norm",
      paramLabel = "NAME",
      description =
          "The norm of the paper's methods and their constants: data (the default) or euclidean.")
  private @Nullable String norm;

  @Option(
      names = "--q",
      paramLabel = "X",
      description =
          "For restarted: the degree of uniform convexity, from 2 (the default) to the order plus 1.")
  private @Nullable Double q;

  @Option(
      names = "--early-restart",
      description = "For restarted and switching: restart as soon as the gap has provably halved.")
  private boolean earlyRestart;

  @Option(
      names = "--tol",
      paramLabel = "X",
      description = "Stop when the next step is this small. Default: 1e-6.")
  private @Nullable Double tol;

  @Option(
      names = "--max-iter",
      paramLabel = "N",
      description = "The most iterations. Default: 100, or more for L-BFGS.")
  private @Nullable Integer maxIter;

  @Option(
      names = "--kernel",
      paramLabel = "NAME",
      description =
          "How dense Hessians are summed: auto (the default), native, vector or portable.")
  private @Nullable String kernel;

  @Option(
      names = "--driver-fit-mb",
      paramLabel = "N",
      description =
          "Data that packs into N MiB may be fitted on the driver (default 256; 0 for never).")
  private @Nullable Integer driverFitMB;

  /** The estimator as far as it does not depend on the data. Call it early to check the flags. */
  TensorLogisticRegression estimator() {
    TensorLogisticRegression estimator = new TensorLogisticRegression();
    estimator.setFitIntercept(!noIntercept);
    estimator.setStandardization(!noStandardization);
    estimator.setFamily(family.name().toLowerCase(Locale.ROOT));
    estimator.setFirth(firth);
    set("--reg-param", regParam, "a number from 0 up", estimator::setRegParam);
    set("--elastic-net", elasticNet, "a number from 0 to 1", estimator::setElasticNetParam);
    set("--tol", tol, "a number from 0 up", estimator::setTol);
    set("--max-iter", maxIter, "a whole number from 0 up", estimator::setMaxIter);
    set("--method", method, estimator.method().doc(), estimator::setMethod);
    set("--order", order, estimator.order().doc(), estimator::setOrder);
    set("--lipschitz", lipschitz, "a positive number", estimator::setLipschitz);
    set("--norm", norm, "data or euclidean", estimator::setNorm);
    set("--q", q, "a number from 2 to 4", estimator::setQ);
    estimator.setAdaptiveLipschitz(adaptiveLipschitz).setEarlyRestart(earlyRestart);
    set("--kernel", kernel, "auto, native, vector or portable", estimator::setKernel);
    set("--driver-fit-mb", driverFitMB, "a whole number from 0", estimator::setDriverFitMB);
    return estimator;
  }

  /** The estimator for {@link TrainingData#frame()}. */
  TensorLogisticRegression estimator(TrainingData data) {
    TensorLogisticRegression estimator = estimator();
    if (data.weighted()) {
      estimator.setWeightCol(data.column(SideColumn.WEIGHT));
    }
    int classes = data.classes().size();
    if (classes > 2 && family == Family.BINOMIAL) {
      throw new IllegalArgumentException(
          "The label has "
              + classes
              + " classes, and --family binomial fits two. Name one with --positive to fit it against the rest.");
    }
    bounds.apply(estimator, data, isMultinomial(data) ? classes : 1);
    return estimator;
  }

  boolean isMultinomial(TrainingData data) {
    return data.classes().size() > 2 || family == Family.MULTINOMIAL;
  }

  /** Lets the param judge a flag's value, and words its refusal for the command line. */
  static <T> void set(String flag, @Nullable T value, String expected, Consumer<T> setter) {
    if (value == null) {
      return;
    }
    // A param's doc gives its choices after a colon.
    String refusal =
        "%s cannot be %s. It takes %s."
            .formatted(
                flag,
                value instanceof double[] list ? Arrays.toString(list) : value,
                expected.replaceFirst(".*: ", ""));
    if (value instanceof Double number && !Double.isFinite(number)) {
      throw new IllegalArgumentException(refusal);
    }
    try {
      setter.accept(value);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(refusal, e);
    }
  }

  List<String> boundedNames() {
    return bounds.names();
  }
}
