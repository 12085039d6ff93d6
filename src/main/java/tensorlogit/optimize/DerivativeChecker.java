package tensorlogit.optimize;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import tensorlogit.linalg.Vec;

/** Compares each of a function's derivatives with central differences of the one below it. */
public final class DerivativeChecker {
  /** Central differences reach about 1e-10 on a well-scaled function; a mistake is far above. */
  private static final double TOLERANCE = 1e-6;

  private static final int DIRECTIONS = 3;

  private DerivativeChecker() {}

  /**
   * Checks the derivatives up to {@code order} at {@code x}, along a few seeded random directions.
   * Choose a point of no special symmetry: at 0 many wrong derivatives vanish with the right ones.
   *
   * @return a sentence for each derivative that disagrees; empty if all agree
   */
  public static List<String> check(SmoothFunction function, double[] x, int order) {
    if (order < 1 || order > 3 || x.length != function.dimension()) {
      throw new IllegalArgumentException(
          "The check takes an order from 1 to 3 and a point of length %s, but got %s and %s."
              .formatted(function.dimension(), order, x.length));
    }
    List<String> names = List.of("gradient", "Hessian", "third derivative");
    List<String> faults = new ArrayList<>();
    SplittableRandom random = new SplittableRandom(1);
    for (int k = 1; k <= order; k++) {
      double worst = 0;
      for (int i = 0; i < DIRECTIONS; i++) {
        worst = Math.max(worst, error(function, x, random.doubles(x.length, -1, 1).toArray(), k));
      }
      if (!(worst <= TOLERANCE)) {
        faults.add(
            String.format(
                Locale.ROOT,
                "The %s differs from finite differences by %.1e (relative); the limit is %.0e.",
                names.get(k - 1),
                worst,
                TOLERANCE));
      }
    }
    return faults;
  }

  /**
   * The least error over many step lengths, since the right one depends on the function's scale.
   */
  private static double error(SmoothFunction function, double[] x, double[] h, int k) {
    double[] claimed =
        switch (k) {
          case 1 -> new double[] {Vec.dot(function.evaluate(x, 1).gradient(), h)};
          case 2 -> Vec.times(function.evaluate(x, 2).hessian(), h);
          default -> function.thirdDerivative(x, h);
        };
    DoubleFunction<double[]> below =
        t -> {
          Evaluation at = function.evaluate(Vec.plus(x, t, h), k - 1);
          return switch (k) {
            case 1 -> new double[] {at.value()};
            case 2 -> at.gradient();
            default -> Vec.times(at.hessian(), h);
          };
        };
    double least = Double.POSITIVE_INFINITY;
    double size = Vec.norm(below.apply(0));
    double reach = Math.max(1, Vec.maxAbs(x));
    for (int digits = 1; digits <= 12 && least > TOLERANCE; digits++) {
      double t = reach * Math.pow(10, -digits);
      double[] measured = Vec.times(0.5 / t, Vec.minus(below.apply(t), below.apply(-t)));
      // A derivative that is 0 is judged against the size of the one below it.
      double scale = Vec.norm(claimed) + Vec.norm(measured) + 1e-6 * size / reach;
      double difference = Vec.norm(Vec.minus(claimed, measured));
      double error = difference == 0 ? 0 : difference / scale;
      least = error < least ? error : least;
    }
    return least;
  }

  /** The Hessian of a function that supplies none, from differences of its gradient. */
  static double[][] hessian(SmoothFunction function, double[] x) {
    double[][] hessian = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      double t = 1e-5 * Math.max(1, Math.abs(x[i]));
      double[] ahead = x.clone();
      double[] behind = x.clone();
      ahead[i] += t;
      behind[i] -= t;
      double[] change =
          Vec.minus(
              function.evaluate(ahead, 1).gradient(), function.evaluate(behind, 1).gradient());
      hessian[i] = Vec.times(0.5 / t, change);
    }
    return hessian;
  }
}
