package tensorlogit.logistic.problem;

import java.util.Arrays;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.ProbePass;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.linalg.Subspace;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.Metered;
import tensorlogit.optimize.Penalty;
import tensorlogit.optimize.StructuredFunction;

/**
 * What a method minimises: the mean loss plus the regulariser. A value.
 *
 * @param flat directions along which the objective is constant. Hessians get curvature along them,
 *     so that steps keep out, and any singularity that remains means something.
 * @param hessianCost 0 makes methods take a Hessian at every point
 * @param roughStride methods may estimate Hessians from every so many chunks
 */
public record LogisticObjective(
    MeanLoss loss, Regulariser regulariser, Subspace flat, double hessianCost, int roughStride)
    implements StructuredFunction, Metered {

  public static LogisticObjective of(PreparedData data, ModelSpec model, Kernel kernel) {
    Design design = new Design(data.summary(), model, kernel);
    return of(new MeanLoss(design, design.view, new CountingRunner(data.rows())));
  }

  public static LogisticObjective of(MeanLoss loss) {
    double cost = new CostModel(loss.design).hessianCost();
    return new LogisticObjective(loss, loss.design.regulariser, Subspace.ZERO, cost, 1);
  }

  /** The plain objective over other rows, or with classes ruled out. */
  public LogisticObjective in(RowView other) {
    return of(new MeanLoss(design(), other, loss.runner));
  }

  /**
   * For questions about the features alone, such as their rank: offsets can hide rows from a
   * Hessian.
   */
  public LogisticObjective withoutOffsets() {
    return design().data.hasOffsets() ? in(view().withoutOffsets()) : this;
  }

  /** The mean loss at the null point, which only with offsets costs a pass. */
  public double nullLoss() {
    return design().data.hasOffsets()
        ? in(view()).loss.at(design().nullPoint())
        : design().nullLoss();
  }

  public LogisticObjective withFlat(Subspace directions) {
    return new LogisticObjective(loss, regulariser, directions, hessianCost, roughStride);
  }

  public LogisticObjective withRegulariser(Regulariser other) {
    return new LogisticObjective(loss, other, flat, hessianCost, roughStride);
  }

  public LogisticObjective withRoughHessians(int stride) {
    return new LogisticObjective(loss, regulariser, flat, hessianCost, stride);
  }

  public LogisticObjective withFreshHessians() {
    return new LogisticObjective(loss, regulariser, flat, 0, 1);
  }

  public Design design() {
    return loss.design;
  }

  public RowView view() {
    return loss.view;
  }

  public <R extends Pass.Result<R>> R run(Pass<R> pass) {
    return loss.runner.run(pass);
  }

  @Override
  public int dimension() {
    return design().dimension();
  }

  @Override
  public Penalty penalty() {
    return regulariser.penalty();
  }

  @Override
  public double roughShare() {
    return roughStride == 1 ? 1 : new CostModel(design()).share(roughStride);
  }

  @Override
  public Evaluation evaluate(double[] x, int order) {
    if (order == 0) {
      return Evaluation.of(loss.at(x) + regulariser.ridgeValue(x));
    }
    if (order >= 2) {
      return withHessian(x, 1);
    }
    MeanLoss.Slope at = loss.slopeAt(x);
    return Evaluation.of(
        at.loss() + regulariser.ridgeValue(x), regulariser.plusRidgeSlope(at.gradient(), x));
  }

  @Override
  public Evaluation evaluateRoughly(double[] x) {
    return withHessian(x, roughStride);
  }

  private Evaluation withHessian(double[] x, int stride) {
    double[][] hessian = hessian(loss.hessianAt(x, stride));
    Evaluation first = evaluate(x, 1);
    return Evaluation.of(first.value(), first.gradient(), hessian);
  }

  /** The Hessian that methods see: with the ridge, and with curvature along the flat directions. */
  public double[][] hessian(SummedHessian summed) {
    double[][] hessian = summed.hessian();
    double trace = 0;
    for (int i = 0; i < hessian.length; i++) {
      trace += hessian[i][i];
      hessian[i][i] += regulariser.ridge()[i];
    }
    flat.addProjectionTo(hessian, trace > 0 ? trace / hessian.length : 1);
    return hessian;
  }

  @Override
  public double[] thirdDerivative(double[] x, double[] h) {
    return probe(x, h, new double[0], true).third();
  }

  @Override
  public Probe probe(double[] x, double[] h, double[] lengths, boolean third) {
    Design design = design();
    Sums sums =
        run(new ProbePass(view(), design.forKernels(x), design.forKernels(h), lengths, third));
    double[] values = new double[lengths.length];
    Arrays.setAll(
        values,
        t ->
            sums.scalars()[t] / sums.weight() + regulariser.ridgeValue(Vec.plus(x, lengths[t], h)));
    return new Probe(values, third ? design.vector(sums) : new double[0]);
  }

  @Override
  public int passes() {
    return loss.runner.passes();
  }

  @Override
  public int hessianPasses() {
    return loss.runner.hessianPasses();
  }
}
