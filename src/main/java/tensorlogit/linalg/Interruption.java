package tensorlogit.linalg;

import java.util.concurrent.CancellationException;
import java.util.function.Supplier;

/** Lets a long computation on the driver end soon after it is no longer wanted. */
public final class Interruption {
  private static final ThreadLocal<Runnable> CHECK = ThreadLocal.withInitial(() -> () -> {});

  private Interruption() {}

  /** Runs {@code work} on this thread, and ends it with whatever {@code check} throws. */
  public static <T> T during(Runnable check, Supplier<T> work) {
    Runnable outer = CHECK.get();
    CHECK.set(check);
    try {
      return work.get();
    } finally {
      CHECK.set(outer);
    }
  }

  /** Every long loop calls this, perhaps every few microseconds. */
  public static void check() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The fit was interrupted.");
    }
    CHECK.get().run();
  }
}
