package tensorlogit.logistic.path;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import tensorlogit.kernel.fold.SharedPass.Part;
import tensorlogit.kernel.fold.SharedPass.Scope;
import tensorlogit.kernel.score.ScorePass;
import tensorlogit.kernel.score.Scores;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.logistic.path.PathFits.Fitted;
import tensorlogit.logistic.spec.ModelSpec;

/** Scores each fold's model on the rows that it has not seen. */
final class Judging {
  /** Stands for the infinite intercept of a fit that saw one class. */
  private static final double SURE = 1e6;

  private final Folds folds;
  private final RowView view;
  private final double[] handicaps;

  Judging(Folds folds, double[] thresholds) {
    this.folds = folds;
    ModelSpec model = folds.model;
    view =
        new RowView(
            new double[folds.training(folds.count).features()],
            IntStream.range(0, model.classes()).toArray(),
            model.classes(),
            !model.multinomial(),
            folds.kernel,
            List.of(),
            1);
    handicaps =
        thresholds.length == 0
            ? new double[model.classes()]
            : Arrays.stream(thresholds).map(Math::log).toArray();
  }

  /** One for each fold, whose result is its {@link Scores}. */
  List<Part> parts(List<Fitted> fits, boolean ranks) {
    return IntStream.range(0, folds.count)
        .mapToObj(
            fold ->
                new Part(
                    new ScorePass(view, finite(fits.get(fold).coefficients()), handicaps, ranks),
                    Scope.ONLY,
                    fold))
        .toList();
  }

  private static double[][] finite(double[][] coefficients) {
    return Arrays.stream(coefficients)
        .map(
            row ->
                Arrays.stream(row)
                    .map(b -> Double.isInfinite(b) ? Math.copySign(SURE, b) : b)
                    .toArray())
        .toArray(double[][]::new);
  }

  /** Runs one pass. */
  Validation.Unseen unseen(List<Fitted> fits) {
    List<Scores> byFold =
        folds.jobs.run(parts(fits, view.classes() <= ScorePass.MOST_RANKED_CLASSES)).stream()
            .map(Scores.class::cast)
            .toList();
    return new Validation.Unseen(
        mean(byFold, Scores::logLoss),
        mean(byFold, Scores::accuracy),
        mean(byFold, Scores::areaUnderRoc),
        byFold.stream().reduce(Scores::merge).orElseThrow().curves());
  }

  private static double mean(List<Scores> byFold, ToDoubleFunction<Scores> metric) {
    return byFold.stream()
        .mapToDouble(metric)
        .filter(value -> !Double.isNaN(value))
        .average()
        .orElse(Double.NaN);
  }
}
