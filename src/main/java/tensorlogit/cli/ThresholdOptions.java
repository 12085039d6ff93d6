package tensorlogit.cli;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How probabilities become a predicted label. */
final class ThresholdOptions {
  @Option(
      names = "--threshold",
      paramLabel = "P",
      description =
          "Predict the positive one of two classes above this probability. Default: 0.5, or the model's own.")
  private @Nullable Double threshold;

  @Option(
      names = "--thresholds",
      split = ",",
      hideParamSyntax = true,
      paramLabel = "T,T,...",
      description =
          "One for each class: predict the class whose probability over its threshold is greatest.")
  private double @Nullable [] thresholds;

  /** Passes on whichever was given, to an estimator or a model. */
  void apply(
      int classes,
      boolean multinomial,
      DoubleConsumer setThreshold,
      Consumer<double[]> setThresholds) {
    if (threshold != null) {
      if (thresholds != null || classes != 2) {
        throw new IllegalArgumentException(
            "--threshold is for two classes, and cannot be combined with --thresholds.");
      }
      if (!(threshold >= 0 && threshold <= 1)) {
        throw new IllegalArgumentException(
            "--threshold takes a probability from 0 to 1, not " + threshold + ".");
      }
      if (multinomial) {
        // Such a model ignores the single threshold, even with two classes.
        setThresholds.accept(new double[] {1 - threshold, threshold});
      } else {
        setThreshold.accept(threshold);
      }
    }
    if (thresholds != null) {
      boolean valid = Arrays.stream(thresholds).allMatch(t -> t >= 0 && Double.isFinite(t));
      if (thresholds.length != classes
          || !valid
          || Arrays.stream(thresholds).filter(t -> t == 0).count() > 1) {
        throw new IllegalArgumentException(
            "--thresholds takes " + classes + " positive numbers, one for each class.");
      }
      setThresholds.accept(thresholds);
    }
  }
}
