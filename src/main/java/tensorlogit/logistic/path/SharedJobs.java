package tensorlogit.logistic.path;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Renumbering;
import tensorlogit.kernel.fold.FoldTable;
import tensorlogit.kernel.fold.SharedPass;
import tensorlogit.kernel.fold.SharedPass.Part;
import tensorlogit.kernel.fold.SharedPass.Scope;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.linalg.Interruption;

/** Runs passes over folds in as few jobs as memory allows, on the calling thread. */
final class SharedJobs {
  private static final long LARGEST_WINDOW = 256 << 20;

  /** A task holds its totals, a window's sums and their buffers, and then all as bytes. */
  private static final int COPIES_OF_RESULTS = 8;

  private final PassRunner rows;
  private final @Nullable FoldTable table;
  private final @Nullable Renumbering columns;
  private final Budget budget;
  private List<Part> waiting = List.of();
  private Consumer<List<Pass.Result<?>>> waiter = results -> {};
  private int passes;
  private int hessianPasses;

  /** The last two are as in {@link SharedPass}. */
  SharedJobs(PassRunner rows, @Nullable FoldTable table, @Nullable Renumbering columns) {
    this.rows = rows;
    this.table = table;
    this.columns = columns;
    budget = rows.budget();
  }

  Budget budget() {
    return budget;
  }

  /** The result of each part. */
  List<Pass.Result<?>> run(List<Part> parts) {
    List<Part> all = new ArrayList<>(parts);
    all.addAll(waiting);
    Consumer<List<Pass.Result<?>>> told = waiter;
    waiting = List.of();
    waiter = results -> {};
    long room = Math.min(budget.result(), budget.task() / COPIES_OF_RESULTS);
    List<Pass.Result<?>> results = new ArrayList<>();
    while (results.size() < all.size()) {
      int end = results.size();
      long bytes = all.get(end++).pass().resultBytes();
      while (end < all.size() && bytes + all.get(end).pass().resultBytes() <= room) {
        bytes += all.get(end++).pass().resultBytes();
      }
      results.addAll(job(List.copyOf(all.subList(results.size(), end))));
    }
    told.accept(results.subList(parts.size(), all.size()));
    return results.subList(0, parts.size());
  }

  private List<Pass.Result<?>> job(List<Part> parts) {
    Interruption.check();
    SharedPass pass =
        new SharedPass(parts, table, columns, Math.min(LARGEST_WINDOW, budget.task() / 2));
    passes++;
    hessianPasses += pass.sumsHessian() ? 1 : 0;
    return rows.run(pass).each();
  }

  /** Lets these parts go with the next job that is needed anyway. */
  void later(List<Part> parts, Consumer<List<Pass.Result<?>>> then) {
    flush();
    waiting = parts;
    waiter = then;
  }

  /** Runs what is waiting, if anything is. */
  void flush() {
    run(List.of());
  }

  int passes() {
    return passes;
  }

  int hessianPasses() {
    return hessianPasses;
  }

  /** The rows of some folds, for a fit that shares no job. */
  PassRunner alone(Scope scope, int fold) {
    return new FoldRunner(part -> run(List.of(part)).get(0), scope, fold, budget);
  }
}
