package tensorlogit.cli;

import static tensorlogit.logistic.spec.Preconditions.require;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.TensorLogisticRegressionCV;
import tensorlogit.input.TrainingData;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.Modelling;
import tensorlogit.input.columns.SideColumn;
import tensorlogit.input.encoding.Term;

/** The flags for what R's {@code glm} says in its formula, and for the kind of standard errors. */
final class StatisticsOptions {
  @Option(
      names = "--offset",
      paramLabel = "COLUMN",
      description = "Add this column to the log-odds, with the coefficient 1.")
  private @Nullable String offset;

  @Option(
      names = "--trials",
      paramLabel = "COLUMN",
      description = "The label counts successes out of this many trials.")
  private @Nullable String trials;

  @Option(
      names = "--fractional",
      description = "The label is a share between 0 and 1. Its errors are the robust ones.")
  private boolean fractional;

  @Option(
      names = "--robust",
      description = "Sandwich standard errors (HC0). Weights then count as sampling weights.")
  private boolean robust;

  @Option(
      names = "--cluster",
      paramLabel = "COLUMN",
      description =
          "Cluster the standard errors by this column. Folds and holdouts keep clusters whole.")
  private @Nullable String cluster;

  @Option(
      names = "--baseline",
      paramLabel = "COLUMN=LEVEL",
      description = "A category's reference level, or the label's reference class. Repeatable.")
  private List<String> baselines = new ArrayList<>();

  @Option(
      names = "--all-levels",
      description = "Give every level of a category a feature, for a penalty or --no-intercept.")
  private boolean allLevels;

  @Option(
      names = "--no-inference",
      description = "Skip standard errors, which cost one more Hessian.")
  private boolean noInference;

  /** Refuses flags that contradict each other. */
  Modelling modelling() {
    require(
        trials == null || !fractional,
        "The label cannot be both a count (--trials) and a share (--fractional): give the successes with --trials, or the share with its trials as --weight.");
    require(
        !(robust && noInference),
        "--robust chooses the standard errors that --no-inference skips.");
    return new Modelling(offset, trials, cluster, fractional, baselines, allLevels);
  }

  void apply(TensorLogisticRegression estimator, TrainingData data) {
    int classes = data.classes().size();
    require(
        offset == null || classes == 2,
        "--offset is added to the log-odds of two classes, but the label has %s: name one with --positive, or its trials with --trials.",
        classes);
    estimator
        .setInference(!noInference)
        .setOffsetCol(data.column(SideColumn.OFFSET))
        .setTrialsCol(data.column(SideColumn.TRIALS))
        .setClusterCol(data.column(SideColumn.CLUSTER))
        .setFractional(fractional);
    if (robust) {
      estimator.setCovarianceType("robust");
    }
    data.referenceClass().ifPresent(estimator::setReferenceClass);
  }

  /** What the categories' baselines do to this fit, where that may come as a surprise. */
  List<String> warnings(TrainingData data, TensorLogisticRegression estimator) {
    List<String> sentences = new ArrayList<>();
    List<String> pinned =
        data.encoding().terms().stream()
            .flatMap(
                term ->
                    term instanceof Term.Category category && !category.allLevels()
                        ? Stream.of(term.column() + "=" + category.names().get(0))
                        : Stream.empty())
            .toList();
    if (!estimator.getFitIntercept() && !pinned.isEmpty()) {
      sentences.add(
          "Without an intercept, the first level of a category (%s) has no coefficient: it is pinned at log-odds 0, a probability of one half between two classes. Pass --all-levels to estimate it."
              .formatted(Words.quoteAll(pinned)));
    } else if (estimator.getRegParam() == 0
        && !(estimator instanceof TensorLogisticRegressionCV)
        && !noInference) {
      sentences.addAll(data.rareBaselines());
    }
    return sentences;
  }
}
