package tensorlogit.kernel.sandwich;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Queue;

/** An iterator whose elements are made a few at a time. */
abstract class Refilled<T> implements Iterator<T> {
  private final Queue<T> ready = new ArrayDeque<>();
  private boolean more = true;

  /** Adds any number of elements, and says whether a further call may add more. */
  protected abstract boolean refill(Queue<T> queue);

  @Override
  public final boolean hasNext() {
    while (ready.isEmpty() && more) {
      more = refill(ready);
    }
    return !ready.isEmpty();
  }

  @Override
  public final T next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return ready.remove();
  }
}
