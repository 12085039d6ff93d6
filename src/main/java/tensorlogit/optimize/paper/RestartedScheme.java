package tensorlogit.optimize.paper;

import static org.apache.commons.math3.util.CombinatoricsUtils.factorialDouble;

import java.util.Optional;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Restarts;
import tensorlogit.optimize.SmoothFunction;

/**
 * Algorithm 3: stage k runs Algorithm 1 afresh from z_k for N_k steps, which halves Δ_k.
 *
 * <pre>
 * R_k = (q Δ_k/σ)^(1/q) ≥ |z_k - x*|      N_k = max(1, ⌈(2 c M_p R_k^(p+1)/Δ_k)^(2/(3p+1))⌉)
 * </pre>
 *
 * <p>By Theorem 2 the gap is at most R_k²/(2A), so an early restart waits only for A ≥ R_k²/Δ_k.
 */
public final class RestartedScheme implements Scheme {
  private final ProxSearch search;
  private final Restarts restarts;
  private final StepLog log;
  private final int p;
  private MonteiroSvaiterScheme stage;
  private double delta;
  private int steps;

  /** Theorem 1 holds for the largest M_p of the stage, should an adaptive one change. */
  private double lipschitz;

  private boolean halved;
  private double[] y;

  public RestartedScheme(
      SmoothFunction function, Stepper stepper, Restarts restarts, StepLog log, Point start) {
    this.restarts = restarts;
    this.log = log;
    search = new ProxSearch(function, stepper, start);
    p = stepper.order();
    y = start.x();
    stage = new MonteiroSvaiterScheme(search, y);
    delta = Math.min(restarts.initialGap(), restarts.gapBound(Vec.norm(start.gradient())));
  }

  /** The constant c of Theorem 1. */
  static double c(int p) {
    return Math.pow(2, (3 * (p + 1) * (p + 1) + 4) / 4.0) * (p + 1) / factorialDouble(p);
  }

  @Override
  public Optional<Move> next() {
    if (halved) {
      stage = new MonteiroSvaiterScheme(search, y);
      delta /= 2;
      steps = 0;
      lipschitz = 0;
      log.restarts++;
    }
    Optional<Move> move = stage.next();
    move.ifPresent(this::record);
    return move;
  }

  private void record(Move move) {
    y = move.y().x();
    steps++;
    lipschitz = Math.max(lipschitz, log.lipschitz);
    double radius = Math.pow(restarts.q() * delta / restarts.sigma(), 1 / restarts.q());
    double due =
        Math.pow(2 * c(p) * lipschitz * Math.pow(radius, p + 1) / delta, 2.0 / (3 * p + 1));
    halved = steps >= due || (restarts.early() && move.weight() >= radius * radius / delta);
  }
}
