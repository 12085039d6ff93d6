package tensorlogit.optimize;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.paper.AcceleratedScheme;
import tensorlogit.optimize.paper.BasicScheme;
import tensorlogit.optimize.paper.CubicStep;
import tensorlogit.optimize.paper.MonteiroSvaiterScheme;
import tensorlogit.optimize.paper.OptimalAdaptiveScheme;
import tensorlogit.optimize.paper.Point;
import tensorlogit.optimize.paper.ProxSearch;
import tensorlogit.optimize.paper.RestartedScheme;
import tensorlogit.optimize.paper.Scheme;
import tensorlogit.optimize.paper.StepLog;
import tensorlogit.optimize.paper.Stepper;
import tensorlogit.optimize.paper.SwitchingScheme;

/**
 * The methods of Gasnikov, Dvurechensky, Gorbunov, Vorontsova, Selikhanovych and Uribe, "Optimal
 * Tensor Methods in Smooth Convex and Uniformly Convex Optimization", and their baselines.
 * Immutable.
 *
 * <pre>{@code
 * Method method = TensorMethod.optimal(TensorStep.ofOrder(3), Lipschitz.fixed(48));
 * Optimum optimum = new Minimizer().minimize(method, function, start);
 * }</pre>
 */
public final class TensorMethod implements Method {
  /** A decrement below this times √|f| is rounding, which further steps would only amplify. */
  private static final double EXHAUSTED = 1e-13;

  private final SchemeFactory factory;
  private final @Nullable Norm norm;
  private final Consumer<Snapshot> observer;

  private interface SchemeFactory {
    Scheme begin(SmoothFunction f, StepLog log, Point start);
  }

  private TensorMethod(SchemeFactory factory, @Nullable Norm norm, Consumer<Snapshot> observer) {
    this.factory = factory;
    this.norm = norm;
    this.observer = observer;
  }

  private static TensorMethod of(SchemeFactory factory) {
    return new TensorMethod(factory, null, snapshot -> {});
  }

  /** The tensor step, repeated. */
  public static TensorMethod basic(TensorStep step, Lipschitz m) {
    return of((f, log, start) -> new BasicScheme(f, new Stepper(step, m, f, log), start.x()));
  }

  /** Nesterov's accelerated tensor method. */
  public static TensorMethod accelerated(TensorStep step, Lipschitz m) {
    return of((f, log, start) -> new AcceleratedScheme(f, new Stepper(step, m, f, log), start.x()));
  }

  /** Algorithm 1. */
  public static TensorMethod optimal(TensorStep step, Lipschitz m) {
    return of(
        (f, log, start) ->
            new MonteiroSvaiterScheme(
                new ProxSearch(f, new Stepper(step, m, f, log), start), start.x()));
  }

  /**
   * Algorithm 2, around a step of your own.
   *
   * @param steps makes each run's step, for the function in coordinates where the norm is Euclidean
   */
  public static TensorMethod monteiroSvaiter(Function<SmoothFunction, ProximalStep> steps) {
    return of(
        (f, log, start) -> {
          ProximalStep step = steps.apply(f);
          return new MonteiroSvaiterScheme(
              centre -> {
                log.tensorSteps++;
                return step.choose(centre);
              },
              start.x());
        });
  }

  /** Algorithm 3. */
  public static TensorMethod restarted(TensorStep step, Lipschitz m, Restarts restarts) {
    if (!(restarts.q() >= 2 && restarts.q() <= step.order() + 1)) {
      throw new IllegalArgumentException(
          "The degree q must be from 2 to the order plus 1, which is %s, but is %s."
              .formatted(step.order() + 1, restarts.q()));
    }
    return of(
        (f, log, start) ->
            new RestartedScheme(f, new Stepper(step, m, f, log), restarts, log, start));
  }

  /**
   * Algorithm 3 for a strongly convex function, and then cubic Newton.
   *
   * @param m2 the Hessian's Lipschitz constant. Its value sets the region, even if it is adaptive.
   */
  public static TensorMethod switching(
      TensorStep step, Lipschitz m, Restarts restarts, Lipschitz m2) {
    if (step.order() < 2 || restarts.q() != 2) {
      throw new IllegalArgumentException(
          "Switching needs an order of at least 2 and q = 2, but they are %s and %s."
              .formatted(step.order(), restarts.q()));
    }
    return of(
        (f, log, start) ->
            new SwitchingScheme(
                f,
                new RestartedScheme(f, new Stepper(step, m, f, log), restarts, log, start),
                new Stepper(new CubicStep(), m2, f, log),
                restarts.sigma(),
                start));
  }

  /** The optimal method of order 2 of Carmon et al., which needs no constant and no search. */
  public static TensorMethod optimalAdaptive() {
    return of((f, log, start) -> new OptimalAdaptiveScheme(f, log, start.x()));
  }

  /** The same method in the norm of B, to which its constants then refer. */
  public TensorMethod inNorm(Norm b) {
    return new TensorMethod(factory, b, observer);
  }

  /** The same method, which also shows each iteration to {@code consumer}. */
  public TensorMethod observedBy(Consumer<Snapshot> consumer) {
    return new TensorMethod(factory, norm, observer.andThen(consumer));
  }

  @Override
  public Run start(SmoothFunction function, double[] start) {
    return new SchemeRun(new Coordinates(function, norm, start));
  }

  private final class SchemeRun implements Run {
    private final Coordinates function;
    private final DecrementGauge gauge;
    private final StepLog log;
    private final Scheme scheme;
    private Iterate current;
    private @Nullable Point unmeasuredStart;

    SchemeRun(Coordinates function) {
      this.function = function;
      Point start = Point.of(function, function.start(), 1);
      gauge = new DecrementGauge(function);
      log = new StepLog(start);
      scheme = factory.begin(function, log, start);
      boolean level = Vec.norm(start.gradient()) == 0;
      current = iterate(start, level ? gauge.look(start) : Double.POSITIVE_INFINITY);
      unmeasuredStart = level ? null : start;
    }

    @Override
    public Iterate current() {
      return current;
    }

    @Override
    public Optional<Iterate> next() {
      if (current.decrement() <= EXHAUSTED * Math.sqrt(Math.abs(current.value()))) {
        return Optional.empty();
      }
      Point start = unmeasuredStart;
      unmeasuredStart = null;
      Optional<Iterate> next = scheme.next().map(this::adopt);
      if (next.isEmpty() && start != null) {
        // No step leads away from the start, perhaps because it is the optimum.
        current = iterate(start, gauge.look(start));
        return Optional.of(current);
      }
      return next;
    }

    private Iterate adopt(Scheme.Move move) {
      current = iterate(move.y(), gauge.at(move.y(), log));
      observer.accept(
          new Snapshot(
              function.point(move.x()),
              current.point(),
              function.point(move.u()),
              move.weight(),
              move.proxWeight(),
              log.order,
              log.lipschitz,
              log.lipschitzNeeded,
              log.restarts));
      return current;
    }

    private Iterate iterate(Point y, double decrement) {
      return new Iterate(function.point(y.x()), y.at().value(), decrement, log.tensorSteps);
    }
  }
}
