package tensorlogit.optimize;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** The loop that every method shares: it decides when to stop, and keeps the trace. Immutable. */
public final class Minimizer {
  /** A step this short promises a relative gain of 5e-15, which rounding hides in the objective. */
  private static final double ROUNDING_TOLERANCE = 1e-7;

  private final int maxIterations;
  private final double tolerance;
  private final Function<Iterate, Optional<Status>> verdict;
  private final Consumer<TracePoint> listener;

  /** At most 100 iterations, to a tolerance of 1e-6. */
  public Minimizer() {
    this(100, 1e-6, iterate -> Optional.empty(), point -> {});
  }

  private Minimizer(
      int maxIterations,
      double tolerance,
      Function<Iterate, Optional<Status>> verdict,
      Consumer<TracePoint> listener) {
    if (maxIterations < 0 || !(tolerance >= 0)) {
      throw new IllegalArgumentException(
          "The iteration limit and the tolerance must not be negative, but are %s and %s."
              .formatted(maxIterations, tolerance));
    }
    this.maxIterations = maxIterations;
    this.tolerance = tolerance;
    this.verdict = verdict;
    this.listener = listener;
  }

  public Minimizer withMaxIterations(int limit) {
    return new Minimizer(limit, tolerance, verdict, listener);
  }

  /**
   * A run has converged once {@link Iterate#decrement()} is at most {@code bound}·√|f|, which
   * leaves a relative gap of about {@code bound}²/2.
   */
  public Minimizer withTolerance(double bound) {
    return new Minimizer(maxIterations, bound, verdict, listener);
  }

  /** A further test of each iterate, asked first: the run ends with any status that it returns. */
  public Minimizer withVerdict(Function<Iterate, Optional<Status>> test) {
    return new Minimizer(maxIterations, tolerance, test, listener);
  }

  /** Hears each line of the trace as it is made. */
  public Minimizer withListener(Consumer<TracePoint> consumer) {
    return new Minimizer(maxIterations, tolerance, verdict, consumer);
  }

  /**
   * Runs {@code method} from {@code start}. Running out of iterations is a status, not an error.
   */
  public Optimum minimize(Method method, SmoothFunction function, double[] start) {
    if (start.length != function.dimension()) {
      throw new IllegalArgumentException(
          "The start has %s entries, but the function takes %s."
              .formatted(start.length, function.dimension()));
    }
    long began = System.nanoTime();
    Metered metered = function instanceof Metered own ? own : new CountingFunction(function);
    Method.Run run = method.start(metered, start.clone());
    List<TracePoint> trace = new ArrayList<>();
    Iterate iterate = run.current();
    for (int iteration = 0; ; iteration++) {
      trace.add(line(iteration, iterate, metered, began));
      listener.accept(trace.get(iteration));
      Optional<Status> status = statusOf(iterate, iteration);
      if (status.isPresent()) {
        return new Optimum(iterate.point(), iterate.value(), status.get(), trace);
      }
      Optional<Iterate> next = run.next();
      if (next.isEmpty() || !Double.isFinite(next.get().value())) {
        // The failed attempt cost passes too.
        trace.set(iteration, line(iteration, iterate, metered, began));
        Status end = within(iterate, ROUNDING_TOLERANCE) ? Status.CONVERGED : Status.STALLED;
        return new Optimum(iterate.point(), iterate.value(), end, trace);
      }
      iterate = next.get();
    }
  }

  private Optional<Status> statusOf(Iterate iterate, int iteration) {
    if (!Double.isFinite(iterate.value())) {
      return Optional.of(Status.STALLED);
    }
    Optional<Status> own = verdict.apply(iterate);
    if (own.isPresent()) {
      return own;
    }
    if (within(iterate, tolerance)) {
      return Optional.of(Status.CONVERGED);
    }
    return iteration >= maxIterations ? Optional.of(Status.ITERATION_LIMIT) : Optional.empty();
  }

  private static boolean within(Iterate iterate, double bound) {
    return iterate.decrement() <= bound * Math.sqrt(Math.abs(iterate.value()));
  }

  private static TracePoint line(int iteration, Iterate iterate, Metered work, long began) {
    return new TracePoint(
        iteration,
        iterate.value(),
        iterate.decrement(),
        iterate.tensorSteps(),
        work.passes(),
        work.hessianPasses(),
        (System.nanoTime() - began) * 1e-9);
  }
}
