package tensorlogit.optimize;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.newton.Position;
import tensorlogit.optimize.newton.Secants;

/**
 * L-BFGS, in memory linear in the dimension. Under a {@link Penalty} it works orthant by orthant,
 * like OWL-QN, and stops each coordinate at its bounds. Breeze has a method for an L1 term and one
 * for bounds, but none for both, and neither takes a preconditioner.
 */
public final class LimitedMemory implements Method {
  /** On sparse text, 30 pairs took a third fewer passes than the customary 10. */
  private static final int MOST_PAIRS = 30;

  private static final int FEWEST_PAIRS = 4;
  private static final long MEMORY_BYTES = 200L << 20;
  private static final double SUFFICIENT = 1e-4;

  /** The model's own promise can be far too small, so the gains of this many steps count too. */
  private static final int WINDOW = 4;

  private final UnaryOperator<double[]> preconditioner;

  public LimitedMemory() {
    this(double[]::clone);
  }

  /**
   * {@code preconditioner} returns a rough inverse Hessian times its argument, in a new array.
   * Under a penalty it must be diagonal.
   */
  public LimitedMemory(UnaryOperator<double[]> preconditioner) {
    this.preconditioner = preconditioner;
  }

  @Override
  public Run start(SmoothFunction function, double[] start) {
    return new QuasiNewtonRun(StructuredFunction.of(function), start);
  }

  private final class QuasiNewtonRun implements Run {
    private final StructuredFunction function;
    private final Penalty penalty;
    private final Secants secants;
    private final Deque<Double> recentValues = new ArrayDeque<>();
    private Position at;

    /** The least subgradient, the planned step, and the fall that it promises. */
    private double[] slope = new double[0];

    private double[] step = new double[0];
    private double gain;

    QuasiNewtonRun(StructuredFunction function, double[] start) {
      this.function = function;
      penalty = function.penalty();
      long fitting = MEMORY_BYTES / (16L * Math.max(1, start.length));
      secants = new Secants((int) Math.max(FEWEST_PAIRS, Math.min(MOST_PAIRS, fitting)));
      at = evaluate(penalty.clamp(start));
      plan();
    }

    private Position evaluate(double[] x) {
      return Position.of(x, function.evaluate(x, 1), penalty);
    }

    private double[] leastSubgradient(Position position) {
      if (penalty.isZero()) {
        return position.gradient();
      }
      double[] least = new double[position.x().length];
      Arrays.setAll(least, j -> penalty.steepest(j, position.x()[j], position.gradient()[j]));
      return least;
    }

    private void plan() {
      double[] x = at.x();
      slope = leastSubgradient(at);
      int[] corners =
          IntStream.range(0, penalty.isZero() ? 0 : x.length)
              .filter(j -> penalty.isCorner(j, x[j]))
              .toArray();
      int[] held = Arrays.stream(corners).filter(j -> slope[j] == 0).toArray();
      double scale = secants.isEmpty() ? 1 : secants.scaleFor(v -> preconditionFree(v, held));
      step =
          Vec.times(-1, secants.solve(slope, v -> Vec.times(scale, preconditioner.apply(v)), held));
      for (int j : corners) {
        // A coordinate may leave its corner only downhill.
        step[j] = step[j] * slope[j] < 0 ? step[j] : 0;
      }
      gain = -Vec.dot(slope, step);
      if (!(gain > 0 && Double.isFinite(gain)) && !secants.isEmpty()) {
        secants.clear();
        plan();
      }
    }

    private double[] preconditionFree(double[] vector, int[] held) {
      double[] result = preconditioner.apply(vector);
      for (int j : held) {
        result[j] = 0;
      }
      return result;
    }

    @Override
    public Iterate current() {
      double recent = recentValues.isEmpty() ? gain : recentValues.getFirst() - at.value();
      double estimate = Math.max(gain, Math.min(recent, 1e4 * gain));
      return new Iterate(at.x(), at.value(), Math.sqrt(estimate), 0);
    }

    @Override
    public Optional<Iterate> next() {
      Optional<Position> found = search();
      if (found.isEmpty() && !secants.isEmpty()) {
        secants.clear();
        plan();
        found = search();
      }
      return found.map(this::moveTo);
    }

    private Iterate moveTo(Position next) {
      secants.add(Vec.minus(next.x(), at.x()), Vec.minus(next.gradient(), at.gradient()));
      if (recentValues.size() == WINDOW) {
        recentValues.removeFirst();
      }
      recentValues.addLast(at.value());
      at = next;
      plan();
      return current();
    }

    private Optional<Position> search() {
      if (!(gain > 1e-12 * at.noise())) {
        return Optional.empty();
      }
      // With no curvature known, promise no more than the objective's own size.
      double t = secants.isEmpty() && at.value() > 0 ? Math.min(1, at.value() / gain) : 1;
      for (int trials = 0; trials < 30; trials++) {
        double[] x = new double[step.length];
        for (int j = 0; j < x.length; j++) {
          x[j] = penalty.advance(j, at.x()[j], at.x()[j] + t * step[j]);
        }
        double[] moved = Vec.minus(x, at.x());
        double promised = -Vec.dot(slope, moved);
        Position trial = evaluate(x);
        double fall = at.value() - trial.value();
        if (Math.abs(fall) <= at.noise()) {
          // The values no longer tell, but the trapezoid rule on the slopes does.
          fall = promised - Vec.dot(Vec.minus(trial.gradient(), at.gradient()), moved) / 2;
        }
        if (promised > 0 && fall >= SUFFICIENT * promised) {
          return Optional.of(trial);
        }
        double parabola = promised / (2 * (promised - fall));
        t *= parabola > 0.1 ? Math.min(0.5, parabola) : 0.1;
      }
      return Optional.empty();
    }
  }
}
