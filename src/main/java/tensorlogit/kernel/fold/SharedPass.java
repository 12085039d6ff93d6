package tensorlogit.kernel.fold;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Renumbering;
import tensorlogit.kernel.sweep.Pass;

/**
 * Many passes in one job, each over the folds that it chooses.
 *
 * @param table null if every part takes the blocks as they are
 * @param columns those that the parts see; null for all
 * @param windowBytes a task holds so many bytes of blocks at once, for all parts to read. So a
 *     partition that has spilled is read from disk once, and never held whole.
 */
public record SharedPass(
    List<Part> parts, @Nullable FoldTable table, @Nullable Renumbering columns, long windowBytes)
    implements Pass<SharedPass.Results> {

  /** Which blocks a part reads. */
  public enum Scope {
    ONLY,
    ALL_BUT,
    /** All, and each block's {@link Block#fold()} is its fold. */
    ALL_NAMED
  }

  /** One pass, and its rows. */
  public record Part(Pass<?> pass, Scope scope, int fold) implements Serializable {
    private Iterator<Block> blocksIn(List<Held> window) {
      return window.stream()
          .filter(held -> scope == Scope.ALL_NAMED || (held.fold == fold) == (scope == Scope.ONLY))
          .map(held -> scope == Scope.ALL_NAMED ? held.block.inFold(held.fold) : held.block)
          .iterator();
    }
  }

  /** The result of each part. */
  public record Results(List<Pass.Result<?>> each) implements Pass.Result<Results> {
    @Override
    public Results merge(Results other) {
      for (int i = 0; i < each.size(); i++) {
        each.set(i, merged(each.get(i), other.each.get(i)));
      }
      return this;
    }
  }

  private record Held(Block block, int fold) {}

  @Override
  public Results sum(Iterator<Block> blocks) {
    List<Held> window = nextWindow(blocks);
    List<Pass.Result<?>> sums = new ArrayList<>();
    for (Part part : parts) {
      sums.add(part.pass.sum(part.blocksIn(window)));
    }
    while (blocks.hasNext()) {
      window = nextWindow(blocks);
      for (int i = 0; i < parts.size(); i++) {
        sums.set(i, merged(sums.get(i), parts.get(i).pass.sum(parts.get(i).blocksIn(window))));
      }
    }
    return new Results(sums);
  }

  /** Fold by fold, because a fold's blocks share a layout, and a sweep pays for each change. */
  private List<Held> nextWindow(Iterator<Block> blocks) {
    List<Held> window = new ArrayList<>();
    for (long bytes = 0; blocks.hasNext() && (window.isEmpty() || bytes < windowBytes); ) {
      Block block = blocks.next();
      bytes += block.bytes();
      window.add(
          new Held(
              columns == null ? block : columns.of(block),
              table == null ? 0 : table.foldOf(block)));
    }
    window.sort(Comparator.comparingInt(Held::fold));
    return window;
  }

  @SuppressWarnings("unchecked") // Both are results of one pass.
  private static <R extends Pass.Result<R>> Pass.Result<?> merged(
      Pass.Result<?> one, Pass.Result<?> other) {
    return ((R) one).merge((R) other);
  }

  @Override
  public long resultBytes() {
    return parts.stream().mapToLong(part -> part.pass.resultBytes()).sum();
  }

  @Override
  public boolean sumsHessian() {
    return parts.stream().anyMatch(part -> part.pass.sumsHessian());
  }

  @Override
  public String description() {
    return parts.stream()
        .map(part -> part.pass.description())
        .distinct()
        .collect(Collectors.joining("; "));
  }
}
