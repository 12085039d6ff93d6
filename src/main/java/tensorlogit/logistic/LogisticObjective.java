package tensorlogit.logistic;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.DerivativePass;
import tensorlogit.kernel.Frame;
import tensorlogit.kernel.ProbePass;
import tensorlogit.kernel.Sums;
import tensorlogit.linalg.Subspace;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.Metered;
import tensorlogit.optimize.Penalty;
import tensorlogit.optimize.StructuredFunction;

/**
 * The mean loss plus the L2 penalty, in a {@link Design}'s coordinates, from passes over the rows.
 * It remembers its latest gradient and Hessian, so that no pass is run twice.
 */
final class LogisticObjective implements StructuredFunction, Metered {
  final Design design;
  final Frame frame;
  final CountingRunner runner;

  private double[] ridge;
  private Subspace flat = Subspace.ZERO;
  private double hessianCost;
  private int roughStride = 1;
  private @Nullable Slope slope;
  private @Nullable Curvature curvature;

  /** The loss alone at a point, with its gradient. */
  private record Slope(double[] point, double loss, double[] gradient, boolean separates) {}

  LogisticObjective(Design design, Frame frame, CountingRunner runner) {
    this.design = design;
    this.frame = frame;
    this.runner = runner;
    ridge = design.ridge;
    hessianCost = new CostModel(design).hessianCost();
  }

  /** The same objective over other rows, or with classes ruled out. */
  LogisticObjective in(Frame other) {
    return new LogisticObjective(design, other, runner);
  }

  /**
   * Declares directions along which the objective is constant. Hessians get curvature along them,
   * so that steps keep out, and any singularity that remains means something.
   */
  void setFlat(Subspace directions) {
    flat = directions;
  }

  Subspace flat() {
    return flat;
  }

  void addRidge(double[] extra) {
    ridge = Vec.plus(ridge, 1, extra);
  }

  /** Lets methods estimate Hessians from every {@code stride}th chunk. */
  void allowRoughHessians(int stride) {
    roughStride = stride;
  }

  /** Makes methods take an exact Hessian at every point. */
  void requireFreshHessians() {
    roughStride = 1;
    hessianCost = 0;
  }

  Optional<Curvature> latestCurvature() {
    return Optional.ofNullable(curvature);
  }

  /** Whether x, if it was the last point with a gradient, classifies every row rightly. */
  boolean separatesAt(double[] x) {
    return slope != null && slope.separates() && Arrays.equals(slope.point(), x);
  }

  @Override
  public int dimension() {
    return design.dimension();
  }

  @Override
  public Penalty penalty() {
    return design.penalty;
  }

  @Override
  public double hessianCost() {
    return hessianCost;
  }

  @Override
  public double roughShare() {
    return roughStride == 1 ? 1 : new CostModel(design).share(roughStride);
  }

  @Override
  public Evaluation evaluate(double[] x, int order) {
    if (order == 0) {
      return Evaluation.of(loss(x) + ridgeValue(x));
    }
    if (order >= 2) {
      return withHessian(x, 1);
    }
    Slope at = slopeAt(x);
    return Evaluation.of(at.loss() + ridgeValue(x), withRidge(at.gradient(), x));
  }

  @Override
  public Evaluation evaluateRoughly(double[] x) {
    return withHessian(x, roughStride);
  }

  private Evaluation withHessian(double[] x, int stride) {
    double[][] hessian = hessian(curvatureAt(x, stride));
    Evaluation first = evaluate(x, 1);
    return Evaluation.of(first.value(), first.gradient(), hessian);
  }

  /** The Hessian that methods see: with the ridge, and with curvature along the flat directions. */
  double[][] hessian(Curvature summed) {
    double[][] hessian = summed.hessian();
    double trace = 0;
    for (int i = 0; i < hessian.length; i++) {
      trace += hessian[i][i];
      hessian[i][i] += ridge[i];
    }
    flat.addProjectionTo(hessian, trace > 0 ? trace / hessian.length : 1);
    return hessian;
  }

  /** The mean loss, without any penalty. */
  double loss(double[] x) {
    if (slope != null && Arrays.equals(slope.point(), x)) {
      return slope.loss();
    }
    Sums sums = run(x, false, DerivativePass.Curvature.NONE, 1);
    return sums.scalars()[DerivativePass.LOSS] / sums.weight();
  }

  /** The latest Hessian if it is from x and from as many rows, and else a new one. */
  Curvature curvatureAt(double[] x, int stride) {
    if (curvature != null && curvature.stride() <= stride && Arrays.equals(curvature.point(), x)) {
      return curvature;
    }
    boolean uniform = frame.exclusions().isEmpty() && Curvature.isUniform(design, x);
    curvature = null; // Frees its memory for the next.
    Sums sums =
        run(
            x,
            true,
            uniform ? DerivativePass.Curvature.GRAM : DerivativePass.Curvature.PAIRS,
            stride);
    slope = slopeFrom(x, sums);
    curvature = new Curvature(design, x, stride, uniform, sums);
    return curvature;
  }

  private Slope slopeAt(double[] x) {
    if (slope == null || !Arrays.equals(slope.point(), x)) {
      slope = slopeFrom(x, run(x, true, DerivativePass.Curvature.NONE, 1));
    }
    return slope;
  }

  private Slope slopeFrom(double[] x, Sums sums) {
    return new Slope(
        x,
        sums.scalars()[DerivativePass.LOSS] / sums.weight(),
        design.vector(sums),
        sums.scalars()[DerivativePass.MISCLASSIFIED] == 0);
  }

  private Sums run(double[] x, boolean gradient, DerivativePass.Curvature kind, int stride) {
    return runner.run(new DerivativePass(frame, design.forKernels(x), gradient, kind, stride));
  }

  @Override
  public double[] thirdDerivative(double[] x, double[] h) {
    return probe(x, h, new double[0], true).third();
  }

  @Override
  public Probe probe(double[] x, double[] h, double[] lengths, boolean third) {
    Sums sums =
        runner.run(
            new ProbePass(frame, design.forKernels(x), design.forKernels(h), lengths, third));
    double[] values = new double[lengths.length];
    Arrays.setAll(
        values, t -> sums.scalars()[t] / sums.weight() + ridgeValue(Vec.plus(x, lengths[t], h)));
    return new Probe(values, third ? design.vector(sums) : new double[0]);
  }

  /** Both penalties together. */
  double penaltyValue(double[] x) {
    return ridgeValue(x) + design.penalty.value(x);
  }

  private double ridgeValue(double[] x) {
    return Vec.dot(withRidge(new double[x.length], x), x) / 2;
  }

  private double[] withRidge(double[] gradient, double[] x) {
    double[] sum = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      sum[i] = gradient[i] + ridge[i] * x[i];
    }
    return sum;
  }

  @Override
  public int passes() {
    return runner.passes();
  }

  @Override
  public int hessianPasses() {
    return runner.hessianPasses();
  }
}
