package tensorlogit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tensorlogit.logistic.FitListener;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.TracePoint;

/**
 * Follows the solves of one fit, of which there are several if the input changes. Each goes on from
 * where the last one stood, and the user sees one trace under one limit on iterations.
 */
final class Attempts implements FitListener {
  private static final TracePoint NOTHING = new TracePoint(0, 0, 0, 0, 0, 0, 0);

  private final Consumer<TracePoint> user;
  private final List<TracePoint> heard = new ArrayList<>();
  private final List<Landmark> landmarks = new ArrayList<>();
  private List<TracePoint> earlier = List.of();
  private @Nullable Supplier<double[][]> current;

  /** A point whose objective is known on the rows as they were. */
  record Landmark(Supplier<double[][]> coefficients, double objective) {
    boolean usesFeatures() {
      return Arrays.stream(coefficients.get())
          .anyMatch(row -> Arrays.stream(row, 0, row.length - 1).anyMatch(b -> b != 0));
    }

    /** Makes a solve evaluate this point, and do no more. */
    SolverSpec evaluation(SolverSpec spec) {
      return from(spec, coefficients.get(), OptionalInt.of(0));
    }
  }

  Attempts(Consumer<TracePoint> user) {
    this.user = user;
  }

  @Override
  public void hear(TracePoint point) {
    if (earlier.isEmpty() || point.iteration() > 0) {
      heard.add(joined(point));
      user.accept(heard.get(heard.size() - 1));
    }
  }

  @Override
  public void reached(Supplier<double[][]> coefficients) {
    current = coefficients;
    // Only the first two iterates: later objectives may leave out rows that were found separated.
    if (heard.size() <= 2 && landmarks.size() < heard.size()) {
      landmarks.add(new Landmark(coefficients, heard.get(heard.size() - 1).objective()));
    }
  }

  /** The earliest point that can tell how the labels go with the features. */
  Optional<Landmark> landmark() {
    return landmarks.stream().filter(Landmark::usesFeatures).findFirst();
  }

  /** Begins a solve, and says how it is to be made. */
  SolverSpec next(SolverSpec asked) {
    earlier = List.copyOf(heard);
    if (current == null) {
      return asked;
    }
    OptionalInt left = asked.maxIterations().stream().map(n -> n - spent().iteration()).findAny();
    return from(asked, current.get(), left);
  }

  /** The last solve's solution, whose trace follows those of the earlier ones. */
  Solution joined(Solution last) {
    List<TracePoint> trace =
        Stream.concat(
                earlier.stream().limit(Math.max(0, earlier.size() - 1)),
                last.trace().stream().map(this::joined))
            .toList();
    return new Solution(
        last.status(),
        last.ran(),
        last.coefficients(),
        trace,
        last.gapBound(),
        last.findings(),
        last.likelihood(),
        last.covariance());
  }

  private TracePoint spent() {
    return earlier.isEmpty() ? NOTHING : earlier.get(earlier.size() - 1);
  }

  private TracePoint joined(TracePoint point) {
    TracePoint spent = spent();
    return new TracePoint(
        spent.iteration() + point.iteration(),
        point.objective(),
        point.decrement(),
        spent.tensorSteps() + point.tensorSteps(),
        spent.passes() + point.passes(),
        spent.hessianPasses() + point.hessianPasses(),
        spent.seconds() + point.seconds());
  }

  private static SolverSpec from(SolverSpec spec, double[][] start, OptionalInt iterations) {
    return new SolverSpec(
        spec.method(),
        spec.order(),
        iterations,
        spec.tolerance(),
        spec.inference(),
        spec.firth(),
        spec.kernel(),
        start,
        spec.paper(),
        spec.driverRowBytes());
  }
}
