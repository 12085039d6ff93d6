package tensorlogit.kernel.block;

import java.lang.ref.SoftReference;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The latest value that passes have derived from a block, kept with it for the next pass. It is
 * lost when the block leaves memory, or memory runs short, so every use must be able to do without.
 */
public final class Memo<T> {
  private static final AtomicLong KEYS = new AtomicLong();

  private long key;
  private @Nullable SoftReference<T> value;

  /** On the driver: a name for what is about to be derived. */
  public static long newKey() {
    return KEYS.incrementAndGet();
  }

  public synchronized @Nullable T get(long wanted) {
    return value == null || key != wanted ? null : value.get();
  }

  public synchronized void put(long name, T derived) {
    key = name;
    value = new SoftReference<>(derived);
  }
}
