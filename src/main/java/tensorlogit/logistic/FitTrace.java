package tensorlogit.logistic;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import tensorlogit.linalg.Subspace;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.optimize.Iterate;
import tensorlogit.optimize.Metered;
import tensorlogit.optimize.Method;
import tensorlogit.optimize.Minimizer;
import tensorlogit.optimize.Optimum;
import tensorlogit.optimize.SmoothFunction;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;

/** Joins the runs of one fit into one trace, under one limit on iterations. */
final class FitTrace {
  private final Metered runner;
  private final ModelUnits units;
  private final int maxIterations;

  /** A constant part of the objective that the runs do not see. */
  private final double offset;

  private final FitListener listener;
  private final List<TracePoint> trace = new ArrayList<>();
  private final long began = System.nanoTime();
  private int tensorSteps;

  /** Each run of a method may go on until the trace has so many iterations. */
  FitTrace(LogisticObjective objective, int maxIterations, FitListener listener) {
    runner = objective;
    this.maxIterations = maxIterations;
    units = new ModelUnits(objective.design());
    offset = units.absentPenalty();
    this.listener = listener;
  }

  Optimum run(
      Method method,
      SmoothFunction function,
      double[] start,
      double tolerance,
      Function<Iterate, Optional<Status>> verdict) {
    Optimum optimum =
        new Minimizer()
            .withMaxIterations(maxIterations - iterations())
            .withTolerance(tolerance)
            .withVerdict(
                iterate -> {
                  listener.reached(() -> units.toCoefficients(iterate.point(), Subspace.ZERO));
                  return verdict.apply(iterate);
                })
            .withListener(this::hear)
            .minimize(method, function, start);
    tensorSteps += optimum.last().tensorSteps();
    return optimum;
  }

  int iterations() {
    return Math.max(0, trace.size() - 1);
  }

  /** The order that really ran: 3 only if a step used the third derivative. */
  int order(int planned) {
    return tensorSteps == 0 ? Math.min(2, planned) : planned;
  }

  /** Adds an iteration that no {@link Method} made. */
  void add(double objective, double decrement) {
    hear(new TracePoint(1, objective, decrement, 0, 0, 0, 0));
  }

  private void hear(TracePoint point) {
    // A later run starts where the last one ended.
    if (point.iteration() > 0 || trace.isEmpty()) {
      trace.add(line(trace.size(), point.objective(), point.decrement(), point.tensorSteps()));
      listener.hear(trace.get(trace.size() - 1));
    }
  }

  /** The trace, with the returned objective and the whole cost in its last line. */
  List<TracePoint> close(double objective) {
    TracePoint last = trace.get(trace.size() - 1);
    trace.set(last.iteration(), line(last.iteration(), objective, last.decrement(), 0));
    return List.copyOf(trace);
  }

  private TracePoint line(int iteration, double objective, double decrement, int steps) {
    return new TracePoint(
        iteration,
        objective + offset,
        decrement,
        tensorSteps + steps,
        runner.passes(),
        runner.hessianPasses(),
        (System.nanoTime() - began) * 1e-9);
  }
}
