package tensorlogit.optimize.inexact;

import java.util.Optional;
import java.util.function.UnaryOperator;

/** A function's second and third derivatives at one point, on some of its coordinates. */
public interface LocalModel {
  /** H v, in an array that the caller may change, and that the next call may overwrite. */
  double[] times(double[] v);

  /** D³f[h, h], or anything that agrees with it for a short h and is wiser for a long one. */
  double[] third(double[] h);

  /** The scale of each coordinate's curvature: about the diagonal of H, and positive. */
  double[] diagonal();

  /**
   * A rough inverse of H + μ · diagonal, on the coordinates that are not held. Its arguments and
   * results are zero on the others. Each call may overwrite the result of the last.
   *
   * @param held ascending
   */
  UnaryOperator<double[]> preconditioner(int[] held, double mu);

  /** Empty unless single coordinates are cheap to move. */
  Optional<Relaxation> relaxation();

  /** The function itself, without the penalty, at these multiples of a step h. */
  double[] along(double[] h, double[] lengths);
}
