package tensorlogit;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.inference.Covariance;
import tensorlogit.logistic.inference.NullModel;
import tensorlogit.logistic.problem.CountingRunner;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.Preconditions;
import tensorlogit.spark.CachedBlocks;

/** A solved fit's standard errors and goodness of fit, with what a user should know of them. */
final class Inference {
  /** With fewer, tests that trust the normal distribution reject far too often. */
  private static final int FEW_CLUSTERS = 30;

  /** So many units of log-odds span odds of 1e-11 to 1e11. */
  private static final double WIDEST_OFFSETS = 50;

  final Optional<Covariance> covariance;
  final @Nullable FitStatistics statistics;

  /** 0 unless clustered errors were summed. */
  final long clusters;

  private final CountingRunner rows;

  private final Settings settings;
  private final DataSummary data;

  Inference(
      Settings settings, CachedBlocks blocks, DataSummary data, ModelSpec spec, Solution solution) {
    this.settings = settings;
    this.data = data;
    rows = new CountingRunner(blocks);
    boolean clustered = settings.columns().cluster() != null;
    Optional<Covariance.Robust> robust =
        solution
            .covariance()
            .filter(any -> settings.usesSandwich())
            .map(plain -> plain.robust(clustered ? blocks::byCluster : rows::run, clustered));
    clusters = clustered ? robust.map(Covariance.Robust::units).orElse(0L) : 0;
    Preconditions.require(
        clusters != 1,
        "Every row is in one and the same cluster, and clustered errors need several.");
    covariance = robust.map(Covariance.Robust::covariance).or(solution::covariance);
    statistics =
        solution.likelihood().rank().isEmpty() ? null : statistics(solution.likelihood(), spec);
  }

  int passes() {
    return rows.passes() + (clusters > 0 ? 1 : 0);
  }

  int hessianPasses() {
    return rows.hessianPasses() + (clusters > 0 ? 1 : 0);
  }

  String covarianceType() {
    return settings.columns().cluster() != null
        ? "cluster"
        : settings.usesSandwich() ? Settings.ROBUST : Settings.MODEL_BASED;
  }

  private FitStatistics statistics(Solution.Likelihood likelihood, ModelSpec spec) {
    int rank = likelihood.rank().getAsInt();
    double nullLoss =
        data.hasOffsets()
            ? NullModel.loss(new PreparedData(rows, data), spec.fitIntercept(), settings.kernel())
            : likelihood.nullLoss();
    double twiceLoss = 2 * data.weight() * likelihood.loss();
    double saturated = 2 * data.totals().saturatedLoss();
    double misfit =
        settings.columns().shares() ? Double.NaN : twiceLoss - 2 * data.totals().logChoices();
    return new FitStatistics(
        Math.max(0, twiceLoss - saturated),
        Math.max(0, 2 * data.weight() * nullLoss - saturated),
        rank,
        misfit + 2 * rank,
        misfit + rank * Math.log(data.inputWeight()));
  }

  List<String> warnings() {
    List<String> sentences = new ArrayList<>();
    if (clusters > 0 && clusters < FEW_CLUSTERS) {
      sentences.add(
          "There are only %s clusters, and with fewer than about %s, clustered errors tend to be too small, as do their p-values: cluster at a finer level if that is justified, or fit the clusters as a category."
              .formatted(clusters, FEW_CLUSTERS));
    }
    if (data.totals().greatestOffset() - data.totals().leastOffset() > WIDEST_OFFSETS) {
      sentences.add(
          String.format(
              Locale.ROOT,
              "The offsets run from %.4g to %.4g, which is more than log-odds usually do: if they are exposures, give their logarithm.",
              data.totals().leastOffset(),
              data.totals().greatestOffset()));
    }
    if (covariance.isPresent() && !settings.usesSandwich() && data.totals().fractionalWeights()) {
      sentences.add(
          "The weights are not whole numbers, so they are hardly counts, yet the standard errors and p-values treat these %s rows as %s observations: for sampling weights, set covarianceType to robust (--robust)."
              .formatted(
                  data.inputRows(),
                  String.format(
                      Locale.ROOT,
                      data.inputWeight() < 100 ? "%.3g" : "%.0f",
                      data.inputWeight())));
    }
    return sentences;
  }
}
