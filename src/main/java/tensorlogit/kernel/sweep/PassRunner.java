package tensorlogit.kernel.sweep;

import java.util.List;
import tensorlogit.kernel.block.Block;

/** Runs passes over one data set, wherever it is held. */
public interface PassRunner {

  <R extends Pass.Result<R>> R run(Pass<R> pass);

  /** By default that of passes in this JVM. */
  default Budget budget() {
    Runtime jvm = Runtime.getRuntime();
    long heap = jvm.maxMemory();
    return new Budget(heap / 4, heap / 2, Long.MAX_VALUE, jvm.availableProcessors());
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
