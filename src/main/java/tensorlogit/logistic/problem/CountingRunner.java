package tensorlogit.logistic.problem;

import tensorlogit.kernel.sweep.Budget;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.linalg.Interruption;

/** Counts every pass of one fit. */
public final class CountingRunner implements PassRunner {
  private final PassRunner runner;
  private int passes;
  private int hessianPasses;

  public CountingRunner(PassRunner runner) {
    this.runner = runner;
  }

  @Override
  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    Interruption.check();
    passes++;
    if (pass.sumsHessian()) {
      hessianPasses++;
    }
    return runner.run(pass);
  }

  @Override
  public Budget budget() {
    return runner.budget();
  }

  /** A runner over the same rows in another place, which goes on from this one's counts. */
  public CountingRunner goingOnWith(PassRunner other) {
    CountingRunner next = new CountingRunner(other);
    next.passes = passes;
    next.hessianPasses = hessianPasses;
    return next;
  }

  public int passes() {
    return passes;
  }

  public int hessianPasses() {
    return hessianPasses;
  }
}
