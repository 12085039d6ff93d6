package tensorlogit.logistic.problem;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.pass.DerivativePass;
import tensorlogit.kernel.pass.DerivativePass.Curvature;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;

/**
 * The mean loss over one view of the rows, in a {@link Design}'s coordinates. It keeps the sums of
 * its latest gradient and Hessian, so that no pass is run twice; nothing else in a problem changes.
 */
public final class MeanLoss {
  public final Design design;
  public final RowView view;
  public final CountingRunner runner;
  private @Nullable Slope slope;
  private @Nullable SummedHessian hessian;

  /** The loss at a point, with its gradient. */
  record Slope(double[] point, double loss, double[] gradient, boolean separates) {}

  public MeanLoss(Design design, RowView view, CountingRunner runner) {
    this.design = design;
    this.view = view;
    this.runner = runner;
  }

  public Optional<SummedHessian> latestHessian() {
    return Optional.ofNullable(hessian);
  }

  /** Whether x, if it was the last point with a gradient, classifies every row rightly. */
  public boolean separatesAt(double[] x) {
    return slope != null && slope.separates() && Arrays.equals(slope.point(), x);
  }

  public double at(double[] x) {
    if (slope != null && Arrays.equals(slope.point(), x)) {
      return slope.loss();
    }
    Sums sums = run(x, false, Curvature.NONE, 1);
    return sums.scalars()[DerivativePass.LOSS] / sums.weight();
  }

  /** To be read only. */
  public double[] gradientAt(double[] x) {
    return slopeAt(x).gradient();
  }

  Slope slopeAt(double[] x) {
    if (slope == null || !Arrays.equals(slope.point(), x)) {
      slope = slopeFrom(x, run(x, true, Curvature.NONE, 1));
    }
    return slope;
  }

  /** The latest Hessian if it is from x and from as many rows, and else a new one. */
  public SummedHessian hessianAt(double[] x, int stride) {
    if (hessian != null && hessian.stride() <= stride && Arrays.equals(hessian.point(), x)) {
      return hessian;
    }
    boolean shifted = view.withOffsets() && design.data.hasOffsets();
    boolean uniform = !shifted && view.exclusions().isEmpty() && SummedHessian.isUniform(design, x);
    hessian = null; // Frees its memory for the next.
    Sums sums = run(x, true, uniform ? Curvature.GRAM : Curvature.PAIRS, stride);
    slope = slopeFrom(x, sums);
    hessian = new SummedHessian(design, x, stride, uniform, sums);
    return hessian;
  }

  private Slope slopeFrom(double[] x, Sums sums) {
    return new Slope(
        x,
        sums.scalars()[DerivativePass.LOSS] / sums.weight(),
        design.vector(sums),
        sums.scalars()[DerivativePass.MISCLASSIFIED] == 0);
  }

  private Sums run(double[] x, boolean gradient, Curvature kind, int stride) {
    return runner.run(new DerivativePass(view, design.forKernels(x), gradient, kind, stride));
  }
}
