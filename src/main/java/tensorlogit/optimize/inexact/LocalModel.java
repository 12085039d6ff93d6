package tensorlogit.optimize.inexact;

import java.util.function.UnaryOperator;

/** A function's second and third derivatives at one point, on some of its coordinates. */
public interface LocalModel {
  /** H v. */
  double[] times(double[] v);

  /** D³f[h, h], or anything that agrees with it for a short h and is wiser for a long one. */
  double[] third(double[] h);

  /** The scale of each coordinate's curvature: about the diagonal of H, and positive. */
  double[] diagonal();

  /**
   * A rough inverse of H + diag(damping), on the coordinates that are not held. Its arguments and
   * results are zero on the others.
   *
   * @param held ascending
   */
  UnaryOperator<double[]> preconditioner(int[] held, double[] damping);
}
