package tensorlogit.spark;

import org.jspecify.annotations.Nullable;

/**
 * Spark recomputed part of the input and got other rows. The cache has been dropped, so all that
 * earlier passes found is void, and the next pass reads the input as it now is.
 */
public final class InputChangedException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  InputChangedException(@Nullable Throwable cause) {
    super("The input changed: Spark recomputed a lost partition and got different rows.", cause);
  }
}
