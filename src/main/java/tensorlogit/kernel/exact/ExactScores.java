package tensorlogit.kernel.exact;

import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.sandwich.ScoreSource;
import tensorlogit.kernel.sandwich.UnitScore;
import tensorlogit.linalg.BigFloat;

/**
 * Each row's score along given directions. Taking those products exactly, before any square, keeps
 * the digits that far cells and nearly dependent columns would cost.
 */
public record ExactScores(ExactRows rows, BigFloat[] point, List<BigFloat[]> directions)
    implements ScoreSource {

  @Override
  public int size() {
    return directions.size();
  }

  @Override
  public Reader reader(Block block) {
    BiFunction<Chunk, Integer, ExactRows.Cursor> loader = rows.loader();
    RowChances at = new RowChances(rows, point);
    List<ExactMargins> along = directions.stream().map(u -> ExactMargins.along(rows, u)).toList();
    return (chunk, i) -> {
      ExactRows.Cursor row = loader.apply(chunk, i);
      at.load(row);
      double otherHalf = block.extras.otherHalf(chunk.first() + i) * at.p[row.own];
      double[] values = new double[size()];
      for (int d = 0; d < values.length; d++) {
        along.get(d).load(row);
        for (int k = 0; k < at.p.length; k++) {
          values[d] += row.weight * (at.p[k] - otherHalf) * along.get(d).ahead[k];
        }
      }
      return new UnitScore(
          block.extras.cluster(chunk.first() + i), IntStream.range(0, size()).toArray(), values);
    };
  }
}
