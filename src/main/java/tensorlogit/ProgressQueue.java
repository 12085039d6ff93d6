package tensorlogit;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tensorlogit.optimize.TracePoint;

/**
 * A progress listener that another thread polls. Internal: the Python package uses it, because a
 * call from the JVM back into Python would need a server of its own.
 */
public final class ProgressQueue implements Consumer<TracePoint> {
  private final Queue<TracePoint> points = new ConcurrentLinkedQueue<>();
  private final Queue<TuningProgress> candidates = new ConcurrentLinkedQueue<>();

  @Override
  public void accept(TracePoint point) {
    points.add(point);
  }

  /** Takes the oldest point, or returns null if there is none. */
  public @Nullable TracePoint poll() {
    return points.poll();
  }

  /** The listener for a cross-validation. */
  public Consumer<TuningProgress> tuning() {
    return candidates::add;
  }

  /** Takes the oldest candidate, or returns null if there is none. */
  public @Nullable TuningProgress pollTuning() {
    return candidates.poll();
  }
}
