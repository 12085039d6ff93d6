package tensorlogit.logistic.path;

import java.util.List;
import java.util.function.Function;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.fold.FoldTable;
import tensorlogit.kernel.fold.SharedPass.Scope;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.logistic.problem.PreparedData;

/** Prepared rows, and the fold of each of their blocks. */
public record FoldedData(PreparedData whole, FoldTable table) {

  /**
   * Runs the first pass.
   *
   * @param dealt whether the blocks are tagged with each partition's piles, and not with folds
   */
  public static FoldedData of(
      PassRunner rows, int folds, boolean dealt, Kernel kernel, int expectedFeatures) {
    if (!dealt) {
      return new FoldedData(
          PreparedData.of(rows, kernel, expectedFeatures), FoldTable.given(folds));
    }
    List<Function<Lockstep.Source, Object>> both =
        List.of(
            source -> DataSummary.of(source.apply(Scope.ALL_BUT, -1), kernel, expectedFeatures),
            source -> source.apply(Scope.ALL_BUT, -1).run(new FoldTable.Count()));
    List<Object> found = Lockstep.run(new SharedJobs(rows, null, null), both);
    return new FoldedData(
        new PreparedData(rows, (DataSummary) found.get(0)),
        FoldTable.balanced(folds, (FoldTable.Piles) found.get(1)));
  }
}
