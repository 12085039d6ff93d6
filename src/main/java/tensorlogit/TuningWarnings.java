package tensorlogit;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import tensorlogit.logistic.path.Metric;
import tensorlogit.logistic.path.Tried;
import tensorlogit.logistic.path.Validation;
import tensorlogit.optimize.Status;

/** Puts what a user should know about a cross-validation into sentences, each with its remedy. */
record TuningWarnings(
    TensorLogisticRegressionCV estimator, Validation found, List<String> classes) {
  private static final int SHOWN = 6;

  List<String> all() {
    List<String> sentences = new ArrayList<>();
    addGaps(sentences);
    addFailures(
        sentences, Status::stoppedShort, "did not converge", "raise maxIter or the penalty");
    addFailures(
        sentences,
        status -> status == Status.SEPARATED,
        "found the classes separated, with no finite optimum,",
        "penalise every feature");
    if (found.wantsWeaker()) {
      sentences.add(
          "The weakest penalty that was tried did best, and %s was still improving: try smaller regParams."
              .formatted(estimator.getMetric()));
    }
    if (estimator.getRegParam() != 0) {
      sentences.add(
          "regParam was ignored, since cross-validation chooses it: give the values to try as regParams.");
    }
    return sentences;
  }

  private void addGaps(List<String> sentences) {
    String remedy =
        estimator.getFoldCol().isEmpty()
            ? "use fewer folds, or merge rare classes"
            : "spread each class over the folds in '" + estimator.getFoldCol() + "'";
    String untrained = gaps(Validation.Gap::inTraining);
    if (!untrained.isEmpty()) {
      sentences.add(
          "Some training rows lack a class, since one fold holds all of it: %s. That fold's model cannot predict the class, which worsens every candidate's figure: %s."
              .formatted(untrained, remedy));
    }
    String unscored = gaps(Validation.Gap::inHeldOut);
    if (!unscored.isEmpty()) {
      sentences.add(
          "Some held-out rows lack a class: %s. %s: %s."
              .formatted(
                  unscored,
                  Metric.named(estimator.getMetric()) == Metric.AREA_UNDER_ROC
                      ? "An area under the ROC curve that does not exist is left out of the mean"
                      : "Such a fold's figure counts in the mean, but says nothing of that class",
                  remedy));
    }
  }

  private String gaps(Function<Validation.Gap, List<Integer>> lacking) {
    return listed(
        found.gaps().stream()
            .flatMap(
                gap ->
                    lacking.apply(gap).stream()
                        .map(k -> "fold %s lacks '%s'".formatted(gap.fold(), classes.get(k))))
            .toList());
  }

  private void addFailures(
      List<String> sentences, Predicate<Status> failed, String what, String remedy) {
    List<Tried> hit =
        found.tried().stream().filter(tried -> tried.statuses().stream().anyMatch(failed)).toList();
    if (hit.isEmpty()) {
      return;
    }
    sentences.add(
        "In cross-validation, %s of %s fits %s at regParam %s. %s: %s."
            .formatted(
                hit.stream().flatMap(tried -> tried.statuses().stream()).filter(failed).count(),
                found.tried().size() * (estimator.getNumFolds() + 1),
                what,
                listed(
                    hit.stream()
                        .map(
                            tried ->
                                String.format(Locale.ROOT, "%.3g", tried.candidate().regParam()))
                        .distinct()
                        .toList()),
                found.tried().get(found.chosen()).converged()
                    ? "Their figures are marked, and those penalties could not be chosen"
                    : "No penalty is free of that, so the choice rests on figures that are not exact",
                remedy));
  }

  private static String listed(List<String> items) {
    return items.stream().limit(SHOWN).collect(Collectors.joining(", "))
        + (items.size() > SHOWN ? " and " + (items.size() - SHOWN) + " more" : "");
  }
}
