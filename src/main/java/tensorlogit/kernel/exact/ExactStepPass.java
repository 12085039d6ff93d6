package tensorlogit.kernel.exact;

import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.linalg.BigFloat;

/**
 * What a step does to each row. A row far ahead has no curvature, and so is a wall that Newton's
 * step cannot see; the step must end within a few units of log-odds of it, out of perhaps 1e100.
 *
 * @param promise the objective's fall along the step, to first order. A wall stands where one row's
 *     loss rises that fast.
 * @param lead where a wall stands instead, if the promise is 0
 */
public record ExactStepPass(
    ExactRows rows, BigFloat[] point, BigFloat[] step, double promise, double lead, int bits)
    implements Pass<ExactStepPass.Effects> {

  /** A class that keeps less of its probability is on a tail, where Newton's steps only crawl. */
  public static final double CRAWLING = 0.25;

  /** A row this far on its wrong side has no curvature either, until it reaches the boundary. */
  private static final double FAR_BEHIND = 30;

  /**
   * The extremes over all rows.
   *
   * @param leastKept the least share of its probability that a visible class keeps, to first order
   * @param largestChange in the log-odds of a visible class
   * @param crawl the part of the promise that comes from the crawling classes
   * @param wall the multiple of the step that reaches the first wall, if there is one
   */
  public record Effects(
      double leastKept, double largestChange, double crawl, @Nullable BigFloat wall)
      implements Pass.Result<Effects> {
    public boolean reachesNoWall() {
      return wall == null || wall.compareTo(BigFloat.ONE) > 0;
    }

    @Override
    public Effects merge(Effects other) {
      return new Effects(
          Math.min(leastKept, other.leastKept),
          Math.max(largestChange, other.largestChange),
          crawl + other.crawl,
          wall == null || (other.wall != null && other.wall.compareTo(wall) < 0)
              ? other.wall
              : wall);
    }
  }

  @Override
  public Effects sum(Iterator<Block> blocks) {
    RowChances at = new RowChances(rows, point);
    ExactMargins along = ExactMargins.along(rows, step);
    Effects[] all = {new Effects(1, 0, 0, null)};
    rows.forEach(
        blocks,
        row -> {
          at.load(row);
          along.load(row);
          for (int k = 0; k < at.p.length; k++) {
            double change = 0;
            for (int l = 0; l < at.p.length && at.p[k] > 0; l++) {
              change += at.p[l] * (along.ahead[k] - along.ahead[l]);
            }
            double size = at.p[k] > 0 ? Math.abs(along.ahead[k]) : 0;
            double crawl = 1 + change < CRAWLING ? row.weight * at.p[k] * size : 0;
            all[0] =
                all[0].merge(
                    new Effects(
                        1 + change, size, crawl, wall(row, at.margins, along, k, all[0].wall)));
          }
        });
    return all[0];
  }

  private @Nullable BigFloat wall(
      ExactRows.Cursor row,
      ExactMargins at,
      ExactMargins along,
      int k,
      @Nullable BigFloat nearest) {
    double gain = along.ahead[k];
    if (gain < -1 && at.ahead[k] > FAR_BEHIND && promise > 0) {
      return at.exactlyAhead(row, k).negate().over(along.exactlyAhead(row, k), bits);
    }
    if (!(gain > 1e-6)) {
      return null;
    }
    double odds = Math.max(promise / gain, 1e6 * RowChances.LEAST_VISIBLE) / row.weight;
    double stop = promise > 0 ? Math.min(0, StrictMath.log(odds)) : -lead;
    double room = stop - at.ahead[k];
    if (!(room > 2)
        || (nearest != null && gain < 1e300 && room / gain > 1.001 * nearest.toDouble())) {
      return null;
    }
    return BigFloat.of(stop).minus(at.exactlyAhead(row, k)).over(along.exactlyAhead(row, k), bits);
  }

  @Override
  public long resultBytes() {
    return 0;
  }

  @Override
  public String description() {
    return "exact certificate";
  }
}
