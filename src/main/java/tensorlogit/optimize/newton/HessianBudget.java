package tensorlogit.optimize.newton;

/**
 * Decides whether the next point is worth a new Hessian, by predicting the gradient evaluations
 * left either way. Progress is measured as δ, the squared decrement over the objective.
 *
 * @param cost a Hessian's cost in gradient evaluations
 * @param rough whether Hessians are estimates
 */
public record HessianBudget(double cost, boolean rough) {
  /** The δ of the default tolerance. It only steers the choice: it stops nothing. */
  private static final double GOAL = 1e-12;

  /** δ falls by about this factor a step under a fresh estimate from 25 rows a coefficient. */
  public static final double ROUGH_RATE = 0.04;

  /** Beyond this rate an old Hessian says too little for any prediction to hold. */
  private static final double USELESS_RATE = 0.6;

  /** Whether to keep a Hessian under which δ would fall by the factor {@code rate} a step. */
  public boolean keeps(double delta, double rate) {
    if (cost == 0 || !(rate < USELESS_RATE)) {
      return false;
    }
    // An exact Hessian about squares δ, for a probe and a gradient.
    double renewed = rough ? steps(delta, ROUGH_RATE) : Math.min(3, steps(delta, Math.sqrt(delta)));
    return steps(delta, rate) <= cost + renewed;
  }

  private static double steps(double delta, double rate) {
    return delta <= GOAL ? 0 : Math.ceil(Math.log(GOAL / delta) / Math.log(Math.min(0.9, rate)));
  }
}
