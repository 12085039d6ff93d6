package tensorlogit.kernel.sweep;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Renumbering;

/** The same rows with only some of their columns, so that passes cost what those columns do. */
public record RenumberedRows(PassRunner rows, Renumbering columns) implements PassRunner {

  @Override
  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    return rows.run(new Renumbered<>(pass, columns));
  }

  @Override
  public long resultBudget() {
    return rows.resultBudget();
  }

  @Override
  public MemoryBudget memory() {
    return rows.memory();
  }

  private record Renumbered<R extends Pass.Result<R>>(Pass<R> pass, Renumbering columns)
      implements Pass<R> {
    @Override
    public R sum(Iterator<Block> blocks) {
      return pass.sum(
          new Iterator<>() {
            @Override
            public boolean hasNext() {
              return blocks.hasNext();
            }

            @Override
            public Block next() {
              return columns.of(blocks.next());
            }
          });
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
