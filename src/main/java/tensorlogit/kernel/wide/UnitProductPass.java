package tensorlogit.kernel.wide;

import java.util.Arrays;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.CentredRows;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.block.Memo;
import tensorlogit.kernel.block.UnitRows;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * A binomial {@link ProductPass} over {@link UnitRows}: right for any rows, and quicker for those
 * of indicators.
 *
 * @param key names the view's centre, under which blocks remember those rows
 */
public record UnitProductPass(ProductPass product, long key) implements Pass<Sums> {

  @Override
  public Sums sum(Iterator<Block> blocks) {
    RowView view = product.view();
    Sweep sweep = new Sweep(view, 1, 0);
    Anchor.Probabilities probabilities = product.anchor().in(sweep);
    double[] b = product.direction()[0].clone();
    double intercept = b[view.features()];
    b[view.features()] = 0;
    double[] total = new double[b.length];
    double[] mass = new double[1];
    double[][] changes = Sweep.perRow(1);
    double[][] factors = Sweep.perRow(1);
    Reader reader = new Reader();
    Sums sums =
        sweep.run(
            blocks,
            chunk -> {
              UnitRows rows = reader.of(chunk);
              Arrays.fill(changes[0], intercept);
              rows.addMargins(chunk, b, changes[0]);
              product.factors(sweep.link, probabilities.of(chunk), changes, factors);
              rows.addColumnSums(chunk, factors[0], total);
              mass[0] += chunk.total(factors[0]);
            });
    total[view.features()] = mass[0];
    return new Sums(
        sums.weight(), sums.scalars(), sums.maxima(), new double[][] {total}, sums.triangles());
  }

  /** Holds a block's rows through its chunks, even if the block forgets them meanwhile. */
  private final class Reader {
    private @Nullable CentredRows source;
    private @Nullable UnitRows rows;

    UnitRows of(Chunk chunk) {
      Memo<UnitRows> memo = chunk.block().unitRows();
      rows = chunk.first() == 0 ? memo.get(key) : rows;
      if (rows == null) {
        source = source == null ? new CentredRows(product.view().centre()) : source;
        rows = new UnitRows(chunk.block(), source);
        memo.put(key, rows);
      }
      return rows;
    }
  }

  @Override
  public long resultBytes() {
    return product.resultBytes();
  }

  @Override
  public String description() {
    return product.description();
  }
}
