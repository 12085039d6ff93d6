package tensorlogit.kernel.sweep;

import java.util.List;
import tensorlogit.kernel.block.Block;

/** Runs passes over one data set, wherever it is held. */
public interface PassRunner {

  <R extends Pass.Result<R>> R run(Pass<R> pass);

  /** The bytes that one pass's results may bring to the caller. */
  default long resultBudget() {
    return Long.MAX_VALUE;
  }

  /** By default that of passes in this JVM. */
  default MemoryBudget memory() {
    long heap = Runtime.getRuntime().maxMemory();
    return new MemoryBudget(heap / 4, heap / 2, resultBudget());
  }

  /** A runner over blocks in this JVM, on the calling thread. */
  static PassRunner inMemory(List<Block> blocks) {
    List<Block> held = List.copyOf(blocks);
    return new PassRunner() {
      @Override
      public <R extends Pass.Result<R>> R run(Pass<R> pass) {
        return pass.sum(held.iterator());
      }
    };
  }
}
