package tensorlogit.kernel.fold;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.sweep.ColumnSums;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * The loss and the gradient of many fits, each at its own point and without its own fold. They all
 * take their turn at a chunk while it is in the processor's cache, so memory is read only once.
 */
public record SlopesPass(RowView view, List<Request> requests) implements Pass<Sums> {

  /**
   * What one fit asks.
   *
   * @param moved the point less the place of the fit's Hessian; null if they are the same
   * @param ahead a direction h for the product D³[h, h], if one is wanted
   */
  public record Request(
      int heldOut, double[][] point, double @Nullable [][] moved, double @Nullable [][] ahead)
      implements Serializable {}

  /**
   * What it is told. The loss is a mean, and each {@link Sums} has only vectors and a weight.
   *
   * @param drift the most that {@code moved} changes any row's log-odds
   */
  public record Answer(double loss, Sums gradient, double drift, @Nullable Sums third) {}

  @Override
  public Sums sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 2 * requests.size(), requests.size());
    double[][] p = Sweep.perRow(view.classes());
    double[][] factors = Sweep.perRow(view.outputs());
    List<Turn> turns = new ArrayList<>();
    requests.forEach(request -> turns.add(new Turn(sweep, request, turns.size())));
    return sweep.run(
        blocks,
        chunk -> {
          for (Turn turn : turns) {
            turn.take(chunk, p, factors);
          }
        });
  }

  /** In the order of the requests. */
  public List<Answer> answers(Sums sums) {
    List<Answer> answers = new ArrayList<>();
    Iterator<double[]> vectors = Arrays.asList(sums.vectors()).iterator();
    for (int i = 0; i < requests.size(); i++) {
      double weight = sums.scalars()[2 * i + 1];
      Sums gradient = next(vectors, weight);
      Sums third = requests.get(i).ahead == null ? null : next(vectors, weight);
      answers.add(
          new Answer(
              sums.scalars()[2 * i] / weight, gradient, Math.max(0, sums.maxima()[i]), third));
    }
    return answers;
  }

  private Sums next(Iterator<double[]> vectors, double weight) {
    double[][] own = new double[view.outputs()][];
    Arrays.setAll(own, k -> vectors.next());
    return new Sums(weight, new double[0], new double[0], own, new double[0][]);
  }

  /** One request's operators in a sweep. */
  private static final class Turn {
    private final Sweep sweep;
    private final int index;
    private final int heldOut;
    private final Margins point;
    private final ColumnSums gradient;
    private final @Nullable Margins moved;
    private final @Nullable Margins ahead;
    private final @Nullable ColumnSums third;

    Turn(Sweep sweep, Request request, int index) {
      this.sweep = sweep;
      this.index = index;
      heldOut = request.heldOut;
      point = sweep.margins(request.point);
      gradient = sweep.columnSums();
      moved = request.moved == null ? null : sweep.margins(request.moved);
      ahead = request.ahead == null ? null : sweep.margins(request.ahead);
      third = request.ahead == null ? null : sweep.columnSums();
    }

    void take(Chunk chunk, double[][] p, double[][] factors) {
      if (chunk.block().fold() == heldOut) {
        return;
      }
      sweep.add(2 * index, sweep.link.lossAndProbabilities(sweep.atPoint(point, chunk), p));
      sweep.add(2 * index + 1, sweep.link.weight());
      sweep.link.residuals(p, factors);
      gradient.add(chunk, factors);
      if (moved != null) {
        sweep.raise(index, widest(moved.of(chunk), chunk.rows()));
      }
      if (ahead != null && third != null) {
        sweep.link.third(p, ahead.of(chunk), factors);
        third.add(chunk, factors);
      }
    }
  }

  /** The largest change in the log-odds between any two classes. */
  private static double widest(double[][] changes, int rows) {
    double widest = 0;
    for (int i = 0; i < rows; i++) {
      double least = changes[0][i];
      double most = least;
      for (int k = 1; k < changes.length; k++) {
        least = Math.min(least, changes[k][i]);
        most = Math.max(most, changes[k][i]);
      }
      double width = changes.length == 1 ? Math.abs(most) : most - least;
      if (width > widest) {
        widest = width;
      }
    }
    return widest;
  }

  @Override
  public long resultBytes() {
    return view.vectorBytes() * requests.stream().mapToInt(r -> r.ahead == null ? 1 : 2).sum();
  }

  @Override
  public String description() {
    return requests.stream().anyMatch(request -> request.ahead != null)
        ? "the folds' gradients and third-derivative products"
        : "the folds' gradients";
  }
}
