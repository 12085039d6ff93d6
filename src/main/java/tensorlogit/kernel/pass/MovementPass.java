package tensorlogit.kernel.pass;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Link;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * How a direction moves each row's own class against each rival that is not ruled out. It gains
 * when it moves by more than {@code threshold}, and loses when by less than its negative.
 *
 * @param goal the lead that every gaining pair should reach, starting from {@code point}
 */
public record MovementPass(
    RowView view, double[][] point, double[][] direction, double threshold, double goal)
    implements Pass<Sums> {

  /** The places of the scalars: first the pairs of a row and a rival that gain. */
  public static final int GAINING = 0;

  public static final int LOSING = 1;

  /** The pairs that do neither. */
  public static final int STILL = 2;

  /** The rows with a rival that is ruled out, or would be by this direction. */
  public static final int SEPARATED_ROWS = 3;

  /** The place of the maximum: the multiple of the direction that reaches the goal. */
  public static final int LENGTH = 0;

  @Override
  public Sums sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 4, 1);
    Margins margins = sweep.margins(point);
    Margins changes = sweep.margins(direction);
    return sweep.run(
        blocks,
        chunk -> {
          double[][] m = sweep.atPoint(margins, chunk);
          double[][] d = changes.of(chunk);
          for (int i = 0; i < chunk.rows(); i++) {
            if (countRivals(sweep, m, d, i)) {
              sweep.scalars[SEPARATED_ROWS]++;
            }
          }
        });
  }

  private boolean countRivals(Sweep sweep, double[][] m, double[][] d, int i) {
    Link link = sweep.link;
    boolean separated = false;
    for (int rival = 0; rival < link.classes; rival++) {
      if (rival == link.own[i]) {
        continue;
      }
      double lead = link.lead(m, i, rival);
      double gain = link.lead(d, i, rival);
      if (lead > -Link.RULED_OUT / 2) {
        separated = true;
      } else if (gain > threshold) {
        separated = true;
        sweep.scalars[GAINING]++;
        sweep.raise(LENGTH, (goal - lead) / gain);
      } else {
        sweep.scalars[gain >= -threshold ? STILL : LOSING]++;
      }
    }
    return separated;
  }

  @Override
  public long resultBytes() {
    return 0;
  }

  @Override
  public String description() {
    return "test for separation";
  }
}
