package tensorlogit.kernel.sweep;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockRewrite;

/** The same rows in a form that is cheaper to sweep, such as with only some of their columns. */
public record RewrittenRows(PassRunner rows, BlockRewrite rewrite) implements PassRunner {

  @Override
  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    return rows.run(new Rewritten<>(pass, rewrite));
  }

  @Override
  public Budget budget() {
    return rows.budget();
  }

  private record Rewritten<R extends Pass.Result<R>>(Pass<R> pass, BlockRewrite rewrite)
      implements Pass<R> {
    @Override
    public R sum(Iterator<Block> blocks) {
      return pass.sum(rewrite.of(blocks));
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
