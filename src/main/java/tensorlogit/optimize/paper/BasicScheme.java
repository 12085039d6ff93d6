package tensorlogit.optimize.paper;

import java.util.Arrays;
import java.util.Optional;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.SmoothFunction;

/** Nesterov's basic tensor method: x_(k+1) = T(x_k). */
public final class BasicScheme implements Scheme {
  private final SmoothFunction function;
  private final Stepper stepper;
  private double[] x;

  public BasicScheme(SmoothFunction function, Stepper stepper, double[] start) {
    this.function = function;
    this.stepper = stepper;
    this.x = start;
  }

  @Override
  public Optional<Move> next() {
    for (int trial = 0; trial < Stepper.MAX_TRIALS; trial++) {
      double[] h = stepper.step(x, 0);
      // One pass both judges this step and supplies the next one's model.
      Point y = Point.of(function, Vec.plus(x, 1, h), stepper.derivatives());
      if (stepper.accepts(h, 0, y)) {
        if (Arrays.equals(x, y.x()) || !Double.isFinite(y.at().value())) {
          break;
        }
        Move move = new Move(x, y, y.x(), 0, 0);
        x = y.x();
        stepper.modelAt(y);
        return Optional.of(move);
      }
    }
    return Optional.empty();
  }
}
