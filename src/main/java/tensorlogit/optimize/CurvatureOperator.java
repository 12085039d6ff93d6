package tensorlogit.optimize;

/**
 * A Hessian H as the Newton-like methods use it. They never ask for its entries, so it may be
 * dense, sparse or never formed at all.
 */
public interface CurvatureOperator {
  /** H h. */
  double[] times(double[] h);

  /** H⁻¹r. */
  double[] solve(double[] r);

  /**
   * The h that minimises r·h + σ h'Hh/2 + penalty(x + h), with the function's own {@link Penalty}.
   * A coordinate that it puts at zero is exactly zero in x + h.
   */
  double[] step(double[] x, double[] r, double sigma);
}
