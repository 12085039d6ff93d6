package tensorlogit.kernel.pass;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.ColumnSums;
import tensorlogit.kernel.sweep.Link;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * Builds a dual point α, a set of class probabilities for each row, and measures it against the
 * answer. α is the probabilities at {@code point}, changed to first order by {@code step} with the
 * curvature at {@code anchor}. The vectors are Σ w (α - y) x.
 *
 * @param stride only every so many chunks are changed: those that the anchor's Hessian summed
 * @param answer the point whose loss and divergence are summed
 */
public record DualPass(
    RowView view,
    double[][] point,
    double[][] anchor,
    double[][] step,
    int stride,
    double[][] answer)
    implements Pass<Sums> {

  /** The places of the scalars. */
  public static final int LOSS = 0;

  /** An upper bound on Σ w KL(α ‖ the answer's probabilities). */
  public static final int DIVERGENCE = 1;

  /** The entries of α that are no probabilities. */
  public static final int INFEASIBLE = 2;

  /** The entries that lost over half their probability, as they do under separation. */
  public static final int FALLING = 3;

  /** The place of the maximum: a probability at the anchor over its α, in the changed rows. */
  public static final int THINNESS = 0;

  @Override
  @SuppressWarnings("ReferenceEquality") // The same array marks the same point, and saves a sweep.
  public Sums sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 4, 1);
    Link link = sweep.link;
    Margins atPoint = sweep.margins(point);
    Margins atAnchor = anchor == point ? null : sweep.margins(anchor);
    Margins atAnswer = answer == point ? null : sweep.margins(answer);
    Margins along = sweep.margins(step);
    ColumnSums slope = sweep.columnSums();
    double[][] p = Sweep.perRow(view.classes());
    double[][] other = Sweep.perRow(view.classes());
    double[][] alpha = Sweep.perRow(view.classes());
    double[][] factors = Sweep.perRow(view.outputs());
    return sweep.run(
        blocks,
        chunk -> {
          double loss = link.lossAndProbabilities(sweep.atPoint(atPoint, chunk), p);
          boolean changed = sweep.inSample(stride);
          if (changed) {
            if (atAnchor != null) {
              link.lossAndProbabilities(sweep.atPoint(atAnchor, chunk), other);
            }
            link.change(atAnchor == null ? p : other, along.of(chunk), alpha);
          }
          for (int k = 0; k < p.length && changed; k++) {
            measureThinness(sweep, atAnchor == null ? p[k] : other[k], p[k], alpha[k]);
          }
          if (atAnswer != null) {
            loss = link.lossAndProbabilities(sweep.atPoint(atAnswer, chunk), other);
          }
          sweep.add(LOSS, loss);
          for (int k = 0; k < p.length; k++) {
            compare(sweep, p[k], changed, alpha[k], atAnswer == null ? p[k] : other[k]);
          }
          link.residuals(alpha, factors);
          slope.add(chunk, factors);
        });
  }

  private static void measureThinness(Sweep sweep, double[] anchored, double[] p, double[] change) {
    for (int i = 0; i < sweep.link.rows; i++) {
      if (anchored[i] > 2 * (p[i] + change[i])) {
        sweep.raise(THINNESS, anchored[i] / (p[i] + change[i]));
      }
    }
  }

  /** Turns one class's changes into α, in place, and sums how far α is from {@code q}. */
  private static void compare(
      Sweep sweep, double[] p, boolean changed, double[] alpha, double[] q) {
    double[] w = sweep.link.weights;
    double divergence = 0;
    for (int i = 0; i < sweep.link.rows; i++) {
      double a = changed ? p[i] + alpha[i] : p[i];
      alpha[i] = a;
      if (a < p[i] / 2) {
        sweep.scalars[FALLING]++;
      }
      if (!(a >= 0) || (a > 0 && q[i] == 0)) {
        sweep.scalars[INFEASIBLE]++;
      } else if (a != q[i]) {
        divergence += w[i] * divergence(a, q[i]);
      }
    }
    sweep.add(DIVERGENCE, divergence);
  }

  /** a ln(a/q) - a + q, which is never negative; for a near q, a bound that does not cancel. */
  private static double divergence(double a, double q) {
    double u = (a - q) / q;
    if (Math.abs(u) < 0.01) {
      return q * u * u / 2 * (1 + Math.abs(u));
    }
    return a == 0 ? q : a * (Math.log(a) - Math.log(q)) - a + q;
  }

  @Override
  public long resultBytes() {
    return view.vectorBytes();
  }

  @Override
  public String description() {
    return "certificate";
  }
}
