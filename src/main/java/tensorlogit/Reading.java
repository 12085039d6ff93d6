package tensorlogit;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tensorlogit.logistic.problem.PreparedData;
import tensorlogit.spark.CachedBlocks;
import tensorlogit.spark.InputChangedException;

/** The input, packed once for any number of fits, and again if it changes. Closing frees it. */
final class Reading implements AutoCloseable {
  final CachedBlocks blocks;
  final InputChanges changes;
  private @Nullable PreparedData prepared;

  Reading(CachedBlocks blocks, InputChanges changes) {
    this.blocks = blocks;
    this.changes = changes;
  }

  /** The rows as they were read, which {@code firstPass} does if they have not been. */
  PreparedData prepared(Supplier<PreparedData> firstPass) {
    if (prepared == null) {
      prepared = firstPass.get();
      changes.admit(prepared.summary());
    }
    return prepared;
  }

  /** Repeats the work until every sum behind its answer comes from one reading of the input. */
  <T> T untilSteady(Supplier<T> work) {
    while (true) {
      try {
        return work.get();
      } catch (InputChangedException change) {
        prepared = null;
        changes.count(change);
      }
    }
  }

  @Override
  public void close() {
    blocks.close();
  }
}
