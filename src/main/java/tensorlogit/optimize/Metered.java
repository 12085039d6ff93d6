package tensorlogit.optimize;

/**
 * A function that counts its own work. {@link Minimizer} counts one pass a call for any other, so
 * implement this only where that would be wrong.
 */
public interface Metered extends SmoothFunction {

  /** Sweeps over the data so far, of every kind. */
  int passes();

  /** Those of them that summed a Hessian. */
  int hessianPasses();
}
