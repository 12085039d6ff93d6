package tensorlogit.optimize;

import java.util.Optional;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.newton.Position;

/** Newton's method with a new Hessian at every point, and Armijo's backtracking. */
public final class DampedNewton implements Method {
  private static final double SUFFICIENT = 1e-4;

  @Override
  public Run start(SmoothFunction function, double[] start) {
    return new NewtonRun(StructuredFunction.of(function), start);
  }

  private static final class NewtonRun implements Run {
    private final StructuredFunction function;
    private final Penalty penalty;
    private Position at;
    private double[] step = new double[0];
    private double squaredDecrement;

    NewtonRun(StructuredFunction function, double[] start) {
      this.function = function;
      penalty = function.penalty();
      at = evaluate(penalty.clamp(start), 2);
      solve();
    }

    private Position evaluate(double[] x, int order) {
      return Position.of(x, function.evaluate(x, order), penalty);
    }

    private void solve() {
      step = at.smooth().curvature(penalty).step(at.x(), at.gradient(), 1);
      squaredDecrement = at.promisedGain(step, penalty);
    }

    @Override
    public Iterate current() {
      return new Iterate(at.x(), at.value(), Math.sqrt(squaredDecrement), 0);
    }

    @Override
    public Optional<Iterate> next() {
      double before = squaredDecrement;
      // The full step nearly always holds, so its test and the next Hessian share a pass.
      Position trial = evaluate(at.moved(1, step, penalty), 2);
      for (double t = 1; !(trial.value() <= at.value() - SUFFICIENT * t * before + at.noise()); ) {
        t /= trial.value() < 10 * Math.abs(at.value()) ? 2 : 16;
        if (!(t * Vec.maxAbs(step) > Math.ulp(Vec.maxAbs(at.x())))) {
          return Optional.empty();
        }
        trial = evaluate(at.moved(t, step, penalty), 0);
      }
      at = trial.smooth().hasHessian() ? trial : evaluate(trial.x(), 2);
      solve();
      boolean atRounding = before <= at.noise() && squaredDecrement >= before / 2;
      return atRounding ? Optional.empty() : Optional.of(current());
    }
  }
}
