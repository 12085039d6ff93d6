package tensorlogit.kernel.exact;

import java.util.Iterator;
import java.util.List;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.linalg.BigFloat;

/** The mean loss at each of several points, from exact margins. */
public record ExactLossPass(ExactRows rows, List<BigFloat[]> points)
    implements Pass<ExactLossPass.Losses> {

  public record Losses(BigFloat[] values) implements Pass.Result<Losses> {
    @Override
    public Losses merge(Losses other) {
      return new Losses(BigFloat.plus(values, BigFloat.ONE, other.values));
    }
  }

  @Override
  public Losses sum(Iterator<Block> blocks) {
    List<RowChances> at = points.stream().map(point -> new RowChances(rows, point)).toList();
    ExactSum[] sums = ExactSum.zeros(at.size());
    Digits weight = new Digits();
    Digits loss = new Digits();
    rows.forEach(
        blocks,
        row -> {
          weight.set(row.weight);
          for (int t = 0; t < sums.length; t++) {
            at.get(t).load(row);
            sums[t].addProduct(weight, loss.set(at.get(t).loss));
          }
        });
    return new Losses(ExactSum.values(sums));
  }

  @Override
  public long resultBytes() {
    return 150L * points.size();
  }

  @Override
  public String description() {
    return "exact line search";
  }
}
