package tensorlogit.logistic.path;

import static tensorlogit.logistic.spec.Preconditions.require;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Renumbering;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.fold.SharedPass.Scope;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.OccurringFeatures;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.logistic.spec.ModelSpec;

/**
 * The K + 1 fits under each penalty, in the features that occur. Fit k holds out fold k, and fit K
 * has all the rows. Each is standardised by its own rows, as it would be by itself.
 */
final class Folds {
  final int count;
  final SharedJobs jobs;

  /** Its penalty means nothing. */
  final ModelSpec model;

  final Kernel kernel;
  private final Optional<OccurringFeatures> occurring;
  private final List<DataSummary> heldOut;
  private final List<DataSummary> training;

  /** Runs one pass. */
  Folds(FoldedData data, ModelSpec declared, Kernel kernel) {
    this.kernel = kernel;
    count = data.table().folds();
    DataSummary summary = data.whole().summary();
    occurring = OccurringFeatures.of(summary, declared);
    model = occurring.map(few -> few.select(declared)).orElse(declared);
    jobs =
        new SharedJobs(
            data.whole().rows(),
            data.table(),
            occurring.map(few -> new Renumbering(few.declared(), few.columns())).orElse(null));
    DataSummary whole = occurring.map(few -> summary.renumbered(few.columns())).orElse(summary);
    heldOut =
        Lockstep.run(
            jobs,
            IntStream.range(0, count)
                .<Function<Lockstep.Source, DataSummary>>mapToObj(
                    fold ->
                        source ->
                            DataSummary.of(
                                source.apply(Scope.ONLY, fold), kernel, whole.features()))
                .toList());
    for (int fold = 0; fold < count; fold++) {
      require(
          heldOut.get(fold).rows() > 0,
          "Fold %s has none of the %s rows: numFolds is %s, and every fold needs rows of positive weight.",
          fold,
          whole.rows(),
          count);
    }
    training =
        IntStream.rangeClosed(0, count)
            .mapToObj(fit -> fit == count ? whole : without(fit))
            .toList();
  }

  private DataSummary without(int fold) {
    List<DataSummary> others =
        IntStream.range(0, count).filter(k -> k != fold).mapToObj(heldOut::get).toList();
    // Renumbering copies, and merging then leaves the folds' own summaries as they are.
    DataSummary first = others.get(0);
    DataSummary sum = first.renumbered(IntStream.range(0, first.features()).toArray());
    return others.stream().skip(1).reduce(sum, DataSummary::merge);
  }

  DataSummary heldOut(int fold) {
    return heldOut.get(fold);
  }

  DataSummary training(int fit) {
    return training.get(fit);
  }

  PreparedData rows(int fit, Lockstep.Source source) {
    return new PreparedData(source.apply(Scope.ALL_BUT, fit), training(fit));
  }

  /** Each of its passes is a job of its own. */
  LogisticObjective objective(int fit, Candidate candidate) {
    return LogisticObjective.of(rows(fit, jobs::alone), candidate.in(model), kernel);
  }

  /** The classes that have rows, but none among these. */
  List<Integer> lacking(DataSummary part) {
    DataSummary whole = training(count);
    return IntStream.range(0, whole.labels())
        .filter(k -> whole.classWeight(k) > 0 && part.classWeight(k) == 0)
        .boxed()
        .toList();
  }

  /** With a place for every declared feature. */
  double[][] declared(double[][] coefficients) {
    return occurring.map(few -> few.spread(coefficients)).orElse(coefficients);
  }

  int declared(int feature) {
    return occurring.map(few -> few.columns()[feature]).orElse(feature);
  }
}
