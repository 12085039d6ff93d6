package tensorlogit.logistic.proof;

import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.Regulariser;
import tensorlogit.optimize.Penalty;

/**
 * The objective at b less the dual objective at α. With s = Σ w (α - y) x, R the whole penalty and
 * R* its conjugate, it is
 *
 * <pre>Σ w KL(α ‖ p(b)) + R(b) + R*(-s) + s·b,</pre>
 *
 * <p>to which allowances for rounding are added.
 *
 * @param objective the objective at b
 */
record DualityGap(Design design, double[] b, double objective) {
  /** The rounding allowed for in the objective itself, as a share of it. */
  private static final double OBJECTIVE_ROUNDING = 2e-14;

  /**
   * R* is infinite unless s vanishes on the unpenalised coordinates, which in floating point it
   * never quite does. A remainder up to this size is charged in full for a distance of 1 + |b| from
   * the optimum; a larger one voids the bound.
   */
  private static final double SLOPE_ROUNDING = 1e-13;

  /** Infinite if α is not dual feasible. */
  double of(double loss, double divergence, double[] s) {
    // Under a pure L1 term, α can be drawn towards y until it is feasible. KL is convex in α, and
    // at α = y it is the loss.
    double share = 1;
    Penalty penalty = design.regulariser.penalty();
    for (int j = 0; j < b.length; j++) {
      if (penalty.weight(j) > 0 && Double.isInfinite(term(j, -s[j]))) {
        share = Math.min(share, Math.nextDown(penalty.weight(j) / Math.abs(s[j])));
      }
    }
    double gap = share * divergence + (1 - share) * loss + OBJECTIVE_ROUNDING * objective;
    for (int j = 0; j < b.length; j++) {
      gap += term(j, -share * s[j]);
    }
    return gap;
  }

  /** R(b) + R*(u) - u b in one coordinate: how much R - u b falls between b and its minimiser. */
  private double term(int j, double u) {
    Regulariser r = design.regulariser;
    double exact = r.conjugateGap(j, b[j], u);
    double remainder = Math.abs(r.penalty().steepest(j, b[j], r.ridge()[j] * b[j] - u));
    return remainder <= SLOPE_ROUNDING ? Math.min(exact, remainder * (1 + Math.abs(b[j]))) : exact;
  }
}
