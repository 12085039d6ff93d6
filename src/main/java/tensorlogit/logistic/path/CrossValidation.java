package tensorlogit.logistic.path;

import static tensorlogit.logistic.spec.Preconditions.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.score.ScorePass;
import tensorlogit.kernel.score.Scores;
import tensorlogit.logistic.path.PathFits.Fitted;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverSpec;

/** Fits every fold under every candidate penalty, from the strongest down, and chooses one. */
public final class CrossValidation {
  /** By which a default path may grow while the metric keeps improving. */
  private static final int MOST_EXTRA_DECADES = 4;

  /** Hears of each candidate once it is scored, on the thread that runs the fits. */
  public interface Listener {
    /** {@code planned} is the number of candidates in all, as far as is known. */
    void scored(Tried tried, int done, int planned);
  }

  private final Folds folds;
  private final TuningSpec spec;
  private final Listener listener;
  private final PathFits fits;
  private final Judging judging;
  private final Choice choice;
  private final CoefficientPaths courses;
  private final Map<Candidate, Tried> scored = new HashMap<>();

  /** The models of the best candidates, as many as a quarter of the driver's memory holds. */
  private final Map<Candidate, List<Fitted>> kept = new HashMap<>();

  private int planned;

  private CrossValidation(Folds folds, SolverSpec solver, TuningSpec spec, Listener listener) {
    this.folds = folds;
    this.spec = spec;
    this.listener = listener;
    fits = new PathFits(folds, solver, spec.prediction());
    judging = new Judging(folds, spec.thresholds());
    choice = new Choice(spec.metric());
    courses = new CoefficientPaths(folds);
  }

  /**
   * Tries the candidates in place of the model's own penalty.
   *
   * @throws IllegalArgumentException if the rows cannot be cross-validated
   */
  public static Validation run(
      FoldedData data, ModelSpec model, SolverSpec solver, TuningSpec spec, Listener listener) {
    DataSummary whole = data.whole().summary();
    require(
        classesIn(whole) > 1,
        "Every row has the same label, so there is no penalty to choose: check the label column.");
    Folds folds = new Folds(data, model, solver.kernel());
    if (spec.metric() == Metric.AREA_UNDER_ROC) {
      require(
          model.classes() <= ScorePass.MOST_RANKED_CLASSES,
          "The metric areaUnderROC takes at most %s classes, and there are %s: choose logLoss.",
          ScorePass.MOST_RANKED_CLASSES,
          model.classes());
      require(
          IntStream.range(0, folds.count).anyMatch(fold -> classesIn(folds.heldOut(fold)) > 1),
          "No fold holds out two classes, so none has an area under the ROC curve: use fewer folds, or the metric logLoss.");
    }
    return new CrossValidation(folds, solver, spec, listener).run();
  }

  private static long classesIn(DataSummary rows) {
    return IntStream.range(0, rows.labels()).filter(k -> rows.classWeight(k) > 0).count();
  }

  private Validation run() {
    List<List<Candidate>> paths = paths();
    planned = (int) paths.stream().flatMap(List::stream).distinct().count();
    List<Candidate> all = new ArrayList<>();
    for (List<Candidate> path : paths) {
      all.addAll(walk(path));
    }
    folds.jobs.flush();
    List<Tried> tried = results(all);
    Tried best = choice.best(tried);
    Candidate chosen =
        (spec.oneStandardError() ? choice.strongestWithinOneError(tried) : best).candidate();
    List<Fitted> models = kept.get(chosen);
    models = models != null ? models : fits.fit(chosen, null);
    List<Candidate> alike =
        falling(all.stream().filter(one -> one.elasticNet() == chosen.elasticNet()).toList());
    return new Validation(
        tried,
        all.indexOf(chosen),
        folds.declared(models.get(folds.count).coefficients()),
        judging.unseen(models),
        courses.strongest(all, chosen),
        gaps(),
        best.candidate().regParam() > 0 && choice.isStillGaining(results(alike)),
        folds.jobs.passes(),
        folds.jobs.hessianPasses());
  }

  /** One for each L1 share. */
  private List<List<Candidate>> paths() {
    if (spec.regParams().length == 0) {
      return Arrays.stream(spec.elasticNets()).mapToObj(new PenaltyGrid(folds)::path).toList();
    }
    return Arrays.stream(spec.elasticNets())
        .mapToObj(
            share ->
                Arrays.stream(spec.regParams())
                    .mapToObj(size -> new Candidate(size, share))
                    .toList())
        .toList();
  }

  /** Tries a path, and returns it with what was added to it. */
  private List<Candidate> walk(List<Candidate> given) {
    List<Candidate> path = new ArrayList<>(given);
    fits.restart();
    tryAll(falling(path));
    for (int extra = 0; extra < MOST_EXTRA_DECADES && spec.regParams().length == 0; extra++) {
      folds.jobs.flush();
      if (!choice.isStillGaining(results(path))) {
        break;
      }
      List<Candidate> more = PenaltyGrid.below(path.get(path.size() - 1));
      planned += more.size();
      path.addAll(more);
      tryAll(more);
    }
    return path;
  }

  private static List<Candidate> falling(List<Candidate> path) {
    return path.stream().distinct().sorted(Comparator.comparingDouble(c -> -c.regParam())).toList();
  }

  /** Each candidate's rows are scored in the first job of the next. */
  private void tryAll(List<Candidate> falling) {
    for (int i = 0; i < falling.size(); i++) {
      Candidate candidate = falling.get(i);
      List<Fitted> models = fits.fit(candidate, i + 1 < falling.size() ? falling.get(i + 1) : null);
      int nonZeros = courses.note(candidate, models.get(folds.count).coefficients());
      folds.jobs.later(
          judging.parts(models, spec.metric() == Metric.AREA_UNDER_ROC),
          results -> {
            double[] byFold =
                results.stream().map(Scores.class::cast).mapToDouble(spec.metric()::of).toArray();
            keep(
                new Tried(
                    candidate, byFold, models.stream().map(Fitted::status).toList(), nonZeros),
                models);
          });
    }
  }

  private void keep(Tried tried, List<Fitted> models) {
    scored.put(tried.candidate(), tried);
    kept.put(tried.candidate(), models);
    double[][] one = models.get(0).coefficients();
    long bytes = 8L * models.size() * one.length * one[0].length;
    if (kept.size() > Math.max(1, folds.jobs.budget().driver() / 4 / bytes)) {
      results(List.copyOf(kept.keySet())).stream()
          .max(choice.bestFirst())
          .ifPresent(worst -> kept.remove(worst.candidate()));
    }
    listener.scored(tried, scored.size(), planned);
  }

  private List<Tried> results(List<Candidate> candidates) {
    return candidates.stream().map(one -> Objects.requireNonNull(scored.get(one))).toList();
  }

  private List<Validation.Gap> gaps() {
    return IntStream.range(0, folds.count)
        .mapToObj(
            fold ->
                new Validation.Gap(
                    fold, folds.lacking(folds.training(fold)), folds.lacking(folds.heldOut(fold))))
        .filter(gap -> !gap.inTraining().isEmpty() || !gap.inHeldOut().isEmpty())
        .toList();
  }
}
