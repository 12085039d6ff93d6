package tensorlogit.logistic.spec;

import java.util.Locale;

/** Refuses settings, in one sentence. */
public final class Preconditions {
  private Preconditions() {}

  public static void require(boolean condition, String sentence, Object... values) {
    if (!condition) {
      throw new IllegalArgumentException(String.format(Locale.ROOT, sentence, values));
    }
  }
}
