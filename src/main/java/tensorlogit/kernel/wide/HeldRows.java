package tensorlogit.kernel.wide;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.CentredRows;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.SparseRows;
import tensorlogit.kernel.sweep.Link;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sweep;
import tensorlogit.linalg.Vec;

/** A copy of a view's centred rows, for solvers on the driver that take them in any order. */
public record HeldRows(List<Piece> pieces) implements Pass.Result<HeldRows> {

  /** The numbers are each output's margins where all coefficients are 0; none if those are 0. */
  public static HeldRows withOffsets(PassRunner gathered, RowView view) {
    return gathered.run(new Copy(view, null));
  }

  /** The numbers are each class's probabilities. */
  public static HeldRows at(Anchor anchor, PassRunner gathered, RowView view) {
    return gathered.run(new Copy(view, anchor));
  }

  /**
   * The rows of one chunk.
   *
   * @param starts where each row's entries begin, then their count
   * @param own each row's class
   * @param numbers arrays with an entry for each row
   */
  record Piece(
      int[] starts, int[] columns, double[] values, int[] own, double[] weights, double[][] numbers)
      implements Serializable {

    int rows() {
      return own.length;
    }

    /** Multiplies each value by its column's factor, in place. */
    Piece times(double[] factors) {
      for (int e = 0; e < values.length; e++) {
        values[e] *= factors[columns[e]];
      }
      return this;
    }
  }

  int rows() {
    return pieces.stream().mapToInt(Piece::rows).sum();
  }

  @Override
  public HeldRows merge(HeldRows other) {
    pieces.addAll(other.pieces);
    return this;
  }

  private record Copy(RowView view, @Nullable Anchor anchor) implements Pass<HeldRows> {
    @Override
    public HeldRows sum(Iterator<Block> blocks) {
      Sweep sweep = new Sweep(view, 1, 0);
      Function<Chunk, double[][]> numbers = anchor == null ? offsets(sweep) : anchor.in(sweep)::of;
      CentredRows centred = new CentredRows(view.centre());
      List<Piece> pieces = new ArrayList<>();
      sweep.run(
          blocks,
          chunk -> {
            centred.load(chunk);
            pieces.add(piece(centred.rows(), centred.first(), sweep.link, numbers.apply(chunk)));
          });
      return new HeldRows(pieces);
    }

    private Function<Chunk, double[][]> offsets(Sweep sweep) {
      Margins origin = sweep.margins(new double[view.outputs()][view.features() + 1]);
      return chunk -> {
        double[][] margins = sweep.atPoint(origin, chunk);
        return Arrays.stream(margins).allMatch(m -> Vec.maxAbs(m) == 0) ? new double[0][] : margins;
      };
    }

    private static Piece piece(SparseRows rows, int first, Link link, double[][] numbers) {
      int from = rows.starts[first];
      int to = rows.starts[first + link.rows];
      int[] starts = new int[link.rows + 1];
      Arrays.setAll(starts, i -> rows.starts[first + i] - from);
      double[] values = new double[to - from];
      if (rows.values == null) {
        Arrays.fill(values, 1);
      } else {
        System.arraycopy(rows.values, from, values, 0, values.length);
      }
      return new Piece(
          starts,
          Arrays.copyOfRange(rows.columns, from, to),
          values,
          Arrays.copyOf(link.own, link.rows),
          Arrays.copyOf(link.weights, link.rows),
          Arrays.stream(numbers)
              .map(own -> Arrays.copyOf(own, link.rows))
              .toArray(double[][]::new));
    }

    @Override
    public long resultBytes() {
      return 0;
    }

    @Override
    public String description() {
      return "copy the rows";
    }
  }
}
