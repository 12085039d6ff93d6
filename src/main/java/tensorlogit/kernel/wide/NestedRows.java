package tensorlogit.kernel.wide;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Nesting;
import tensorlogit.kernel.sweep.MemoryBudget;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;

/** The same rows as a {@link Nesting} rewrites them. */
public record NestedRows(PassRunner rows, Nesting nesting) implements PassRunner {

  @Override
  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    return rows.run(new Nested<>(pass, nesting));
  }

  @Override
  public MemoryBudget memory() {
    return rows.memory();
  }

  private record Nested<R extends Pass.Result<R>>(Pass<R> pass, Nesting nesting)
      implements Pass<R> {
    @Override
    public R sum(Iterator<Block> blocks) {
      return pass.sum(nesting.of(blocks));
    }

    @Override
    public long resultBytes() {
      return pass.resultBytes();
    }

    @Override
    public String description() {
      return pass.description();
    }

    @Override
    public boolean sumsHessian() {
      return pass.sumsHessian();
    }
  }
}
