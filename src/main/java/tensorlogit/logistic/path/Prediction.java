package tensorlogit.logistic.path;

/** Where a fit starts, given the optimum under the penalty before. */
public enum Prediction {
  /** At that optimum: a plain warm start. */
  NONE,
  /** One step along the path's tangent, which the Hessian gives. */
  TANGENT,
  /** That step, bent as the path is, by the third derivative. */
  BENT
}
