package tensorlogit.optimize.paper;

import java.util.Optional;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.SmoothFunction;

/**
 * Algorithm 3 until f - f* ≤ σ³/(2 M_2²), and from there cubic Newton, which converges
 * quadratically. f* is unknown, so the test uses f - f* ≤ |g|²/(2σ), and becomes |g| ≤ σ²/M_2.
 */
public final class SwitchingScheme implements Scheme {
  private final SmoothFunction function;
  private final Stepper cubic;
  private final double region;
  private Scheme phase;
  private Point y;

  public SwitchingScheme(
      SmoothFunction function, RestartedScheme first, Stepper cubic, double sigma, Point start) {
    this.function = function;
    this.cubic = cubic;
    region = sigma * sigma / cubic.lipschitz();
    phase = first;
    y = start;
  }

  @Override
  public Optional<Move> next() {
    if (phase instanceof RestartedScheme && Vec.norm(y.gradient()) <= region) {
      phase = new BasicScheme(function, cubic, y.x());
    }
    Optional<Move> move = phase.next();
    move.ifPresent(made -> y = made.y());
    return move;
  }
}
