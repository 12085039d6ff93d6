package tensorlogit.logistic.path;

import java.util.function.Function;
import tensorlogit.kernel.fold.SharedPass.Part;
import tensorlogit.kernel.fold.SharedPass.Scope;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;

/** Some folds, as if they were all the rows. */
record FoldRunner(Function<Part, Pass.Result<?>> jobs, Scope scope, int fold, Budget budget)
    implements PassRunner {

  @Override
  @SuppressWarnings("unchecked") // A part's result is that of its pass.
  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    return (R) jobs.apply(new Part(pass, scope, fold));
  }
}
