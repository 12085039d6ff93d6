package tensorlogit.logistic.problem;

import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.DerivativePass;
import tensorlogit.kernel.sweep.Sums;

/**
 * The loss's Hessian at one point, still in the compact form in which it was summed.
 *
 * @param stride it was summed over every so many chunks
 * @param uniform whether all rows have the same probabilities, so that one Gram matrix holds it
 */
public record SummedHessian(Design design, double[] point, int stride, boolean uniform, Sums sums) {

  /** Whether a point gives no weight to any feature. */
  static boolean isUniform(Design design, double[] x) {
    return IntStream.range(0, x.length).allMatch(i -> x[i] == 0 || design.isIntercept(i));
  }

  /** The weight of the rows that were summed. */
  public double weight() {
    return sums.scalars()[DerivativePass.CURVATURE_WEIGHT];
  }

  public boolean isExactAt(double[] x) {
    return stride == 1 && Arrays.equals(point, x);
  }

  /** The mean of x x' over one output's coordinates. Only a uniform curvature has it. */
  public double[][] gram() {
    return design.matrix(sums.triangles()[0], weight());
  }

  /** A new matrix. */
  public double[][] hessian() {
    int width = design.width();
    int classes = design.view.classes();
    double[] p = uniform ? probabilities() : new double[0];
    double[][] gram = uniform ? gram() : new double[0][];
    double[][] hessian = new double[design.dimension()][design.dimension()];
    int pair = 0;
    for (int k = 0; k < classes; k++) {
      for (int l = k + 1; l < classes; l++) {
        double[][] block = uniform ? gram : design.matrix(sums.triangles()[pair++], weight());
        double factor = uniform ? p[k] * p[l] : 1;
        add(hessian, k * width, k * width, factor, block);
        if (design.spec.multinomial()) {
          add(hessian, l * width, l * width, factor, block);
          add(hessian, k * width, l * width, -factor, block);
          add(hessian, l * width, k * width, -factor, block);
        }
      }
    }
    return hessian;
  }

  private static void add(double[][] matrix, int row, int column, double factor, double[][] block) {
    for (int a = 0; a < block.length; a++) {
      for (int b = 0; b < block.length; b++) {
        matrix[row + a][column + b] += factor * block[a][b];
      }
    }
  }

  private double[] probabilities() {
    double[] margins = new double[design.view.classes()];
    for (int k = 0; k < design.outputs() && design.spec.fitIntercept(); k++) {
      margins[design.spec.multinomial() ? k : 1] = point[(k + 1) * design.width() - 1];
    }
    double highest = Arrays.stream(margins).max().orElse(0);
    double total = Arrays.stream(margins).map(m -> Math.exp(m - highest)).sum();
    return Arrays.stream(margins).map(m -> Math.exp(m - highest) / total).toArray();
  }
}
