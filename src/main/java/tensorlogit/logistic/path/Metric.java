package tensorlogit.logistic.path;

import java.util.List;
import java.util.stream.Stream;
import tensorlogit.kernel.score.Scores;

/** The values of the param {@code metric}. */
public enum Metric {
  LOG_LOSS("logLoss"),
  AREA_UNDER_ROC("areaUnderROC"),
  ACCURACY("accuracy");

  public static final List<String> LABELS = Stream.of(values()).map(Metric::label).toList();

  private final String label;

  Metric(String label) {
    this.label = label;
  }

  public static Metric named(String label) {
    return values()[LABELS.indexOf(label)];
  }

  public String label() {
    return label;
  }

  double of(Scores scores) {
    return switch (this) {
      case LOG_LOSS -> scores.logLoss();
      case AREA_UNDER_ROC -> scores.areaUnderRoc();
      case ACCURACY -> scores.accuracy();
    };
  }

  /** A value of this metric, turned so that less is better. */
  double asLoss(double value) {
    return this == LOG_LOSS ? value : -value;
  }
}
