package tensorlogit.kernel.score;

import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Link;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * Judges a model on rows, as MLlib's evaluators do.
 *
 * @param handicaps the predicted class is the one whose margin less this is greatest
 * @param ranks whether to rank the rows too, for ROC and calibration
 */
public record ScorePass(RowView view, double[][] model, double[] handicaps, boolean ranks)
    implements Pass<Scores> {

  /** Rankings take memory for each class. */
  public static final int MOST_RANKED_CLASSES = 1000;

  /** MLlib's default {@code eps}: a lower probability counts as this one. */
  private static final double LEAST_PROBABILITY = 1e-15;

  private static final int FEWEST_CELLS = 512;
  private static final int LOSS = 0;
  private static final int CORRECT = 1;

  private int rankings() {
    return !ranks ? 0 : view.classes() == 2 ? 1 : view.classes();
  }

  private int cells() {
    return Math.max(FEWEST_CELLS, ScoreCounts.MOST_CELLS / Math.max(1, rankings()));
  }

  @Override
  public Scores sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 2, 0);
    Link link = sweep.link;
    Margins margins = sweep.margins(model);
    double[][] p = Sweep.perRow(view.classes());
    List<ScoreCounts> rankings =
        Stream.generate(() -> new ScoreCounts(cells())).limit(rankings()).toList();
    Sums sums =
        sweep.run(
            blocks,
            chunk -> {
              double[][] m = sweep.atPoint(margins, chunk);
              link.lossAndProbabilities(m, p);
              double loss = 0;
              double correct = 0;
              for (int i = 0; i < link.rows; i++) {
                int own = link.own[i];
                loss -= link.weights[i] * Math.log(Math.max(LEAST_PROBABILITY, p[own][i]));
                correct += predicted(m, i) == own ? link.weights[i] : 0;
                if (ranks) {
                  rank(m, p, i, link, rankings);
                }
              }
              sweep.add(LOSS, loss);
              sweep.add(CORRECT, correct);
            });
    rankings.forEach(ScoreCounts::condense);
    return new Scores(sums.weight(), sums.scalars()[LOSS], sums.scalars()[CORRECT], rankings);
  }

  private double margin(double[][] m, int k, int i) {
    return !view.binomial() ? m[k][i] : k == 0 ? 0 : m[0][i];
  }

  private int predicted(double[][] m, int i) {
    int best = 0;
    for (int k = 1; k < view.classes(); k++) {
      best = margin(m, k, i) - handicaps[k] > margin(m, best, i) - handicaps[best] ? k : best;
    }
    return best;
  }

  private void rank(double[][] m, double[][] p, int i, Link link, List<ScoreCounts> rankings) {
    if (p.length == 2) {
      rankings.get(0).add(margin(m, 1, i) - margin(m, 0, i), link.own[i] == 1, link.weights[i]);
      return;
    }
    // What a class that is nearly sure leaves to the others has no digits as a difference.
    double minor = 0;
    for (double[] chances : p) {
      minor += chances[i] > 0.75 ? 0 : chances[i];
    }
    for (int k = 0; k < p.length; k++) {
      double rest = p[k][i] > 0.75 ? minor : 1 - p[k][i];
      rankings.get(k).add(Math.log(p[k][i] / rest), link.own[i] == k, link.weights[i]);
    }
  }

  @Override
  public long resultBytes() {
    return 24L * rankings() * cells();
  }

  @Override
  public String description() {
    return "score held-out rows";
  }
}
