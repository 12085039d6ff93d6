package tensorlogit.kernel.pass;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Chunk;
import tensorlogit.kernel.sweep.ColumnSums;
import tensorlogit.kernel.sweep.GramSum;
import tensorlogit.kernel.sweep.Link;
import tensorlogit.kernel.sweep.Margins;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.sweep.Sweep;

/**
 * The loss at a point, with the gradient and curvature fused into the same sweep.
 *
 * @param gradient whether to sum the gradient, into the vectors
 * @param curvatureStride the triangles sum only every so many chunks
 */
public record DerivativePass(
    RowView view, double[][] point, boolean gradient, Curvature curvature, int curvatureStride)
    implements Pass<Sums> {

  /** The places of the scalars. */
  public static final int LOSS = 0;

  public static final int MISCLASSIFIED = 1;

  /** The weight of the rows behind the triangles. */
  public static final int CURVATURE_WEIGHT = 2;

  /** What the triangles hold. */
  public enum Curvature {
    NONE,
    /** Σ w x x', which is all that a Hessian needs where all rows have the same probabilities. */
    GRAM,
    /**
     * Σ w pₖ pₗ x x' for each pair of classes k &lt; l, in order. The Hessian's block (k, l) is its
     * negative, and the blocks of a row add up to zero.
     */
    PAIRS
  }

  private int triangles() {
    return switch (curvature) {
      case NONE -> 0;
      case GRAM -> 1;
      case PAIRS -> view.classes() * (view.classes() - 1) / 2;
    };
  }

  @Override
  public Sums sum(Iterator<Block> blocks) {
    Sweep sweep = new Sweep(view, 3, 0);
    Link link = sweep.link;
    Margins margins = sweep.margins(point);
    ColumnSums slope = gradient ? sweep.columnSums() : null;
    GramSum[] grams = new GramSum[triangles()];
    for (int pair = 0; pair < grams.length; pair++) {
      grams[pair] = sweep.gramSum();
    }
    double[][] p = Sweep.perRow(view.classes());
    double[][] factors = Sweep.perRow(view.outputs());
    return sweep.run(
        blocks,
        chunk -> {
          double[][] m = sweep.atPoint(margins, chunk);
          sweep.add(LOSS, link.lossAndProbabilities(m, p));
          // One misclassified row answers the only question asked: whether there are any.
          if (sweep.scalars[MISCLASSIFIED] == 0) {
            sweep.add(MISCLASSIFIED, link.misclassified(m));
          }
          if (slope != null) {
            link.residuals(p, factors);
            slope.add(chunk, factors);
          }
          if (curvature != Curvature.NONE && sweep.inSample(curvatureStride)) {
            sweep.add(CURVATURE_WEIGHT, link.weight());
            if (curvature == Curvature.GRAM) {
              grams[0].add(chunk, link.weights);
            } else {
              addPairs(chunk, link, p, factors[0], grams);
            }
          }
        });
  }

  private static void addPairs(Chunk chunk, Link link, double[][] p, double[] c, GramSum[] grams) {
    double[] w = link.weights;
    int pair = 0;
    for (int k = 0; k < p.length; k++) {
      for (int l = k + 1; l < p.length; l++) {
        double[] first = p[k];
        double[] second = p[l];
        for (int i = 0; i < chunk.rows(); i++) {
          c[i] = w[i] * first[i] * second[i];
        }
        grams[pair++].add(chunk, c);
      }
    }
  }

  @Override
  public long resultBytes() {
    long size = view.features() + 1L;
    return (gradient ? view.vectorBytes() : 0) + triangles() * 4L * size * (size + 1);
  }

  @Override
  public boolean sumsHessian() {
    return curvature != Curvature.NONE;
  }

  @Override
  public String description() {
    return sumsHessian() ? "gradient and Hessian" : gradient ? "gradient" : "objective";
  }
}
